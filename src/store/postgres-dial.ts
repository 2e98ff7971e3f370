// Opens one connection to PostgreSQL, over the first transport that the server takes.
import pg from "pg";
import { adviceOn, transportsFor } from "./postgres-tls.js";
import type { TlsParameters } from "./postgres-url.js";

export interface Dialed {
  client: pg.Client;
  /** Opens another like it. */
  config: pg.ClientConfig;
}

/** Whether nothing answered, so that another transport would do no better. */
export function isUnanswered(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return false;
  const { syscall, message } = error as NodeJS.ErrnoException;
  return (
    error instanceof AggregateError || syscall === "connect" || syscall === "getaddrinfo" || /timeout/.test(message)
  );
}

/** A server that is full, starting or stopping is no reason to give up TLS. */
const isUnready = (error: unknown): boolean => error instanceof pg.DatabaseError && /^5[37]/.test(error.code ?? "");

/** One error that tells of every try. It is the server's own if there is one, for its code. */
function explain(failures: Error[], tls: TlsParameters): Error {
  const telling = failures.filter(({ message }) => failures.length === 1 || !message.includes("not support SSL"));
  const error = telling.find((failure) => failure instanceof pg.DatabaseError) ?? (telling[0] as Error);
  const parts = telling.flatMap((failure) => [failure.message.trim(), adviceOn(tls, failure)]);
  error.message = [...new Set(parts.filter(Boolean))].join("; ");
  return error;
}

export async function dial(base: pg.ClientConfig, tls: TlsParameters): Promise<Dialed> {
  // As in libpq, a Unix socket has no TLS, whatever the mode.
  const isSocket = new pg.Client({ connectionString: base.connectionString, ssl: true }).host.startsWith("/");
  const failures: Error[] = [];
  for (const ssl of isSocket ? [false] : transportsFor(tls)) {
    const config = { ...base, ssl, sslnegotiation: isSocket ? "postgres" : tls.sslnegotiation } as pg.ClientConfig;
    // A connection that breaks fails its own query. Unheard, the event would end the process.
    const client = new pg.Client(config).on("error", () => {});
    try {
      await client.connect();
      return { client, config };
    } catch (error) {
      client.connection.stream.destroy();
      failures.push(error as Error);
      if (isUnanswered(error) || isUnready(error)) break;
    }
  }
  throw explain(failures, tls);
}
