// Opens one connection to PostgreSQL, trying it with or without TLS in the order that `sslmode` asks for.

import pg from "pg";
import { adviceOn, transportsFor } from "./postgres-tls.js";
import type { TlsParameters } from "./postgres-url.js";

export interface Dialed {
  client: pg.Client;
  /** The settings that worked, for opening more connections in the same way. */
  config: pg.ClientConfig;
}

/** Whether the server could not be reached at all, so that trying with or without TLS would make no difference. */
export function isUnanswered(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return false;
  const { syscall, message } = error as NodeJS.ErrnoException;
  return (
    error instanceof AggregateError || syscall === "connect" || syscall === "getaddrinfo" || /timeout/.test(message)
  );
}

/** Whether the server is full, starting or stopping. That is no reason to fall back to a connection without TLS. */
const isUnready = (error: unknown): boolean => error instanceof pg.DatabaseError && /^5[37]/.test(error.code ?? "");

/** Merges the failed attempts into one error. The server's own error is used if there is one, to keep its code. */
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
    // An `error` event with no listener would end the process. A broken connection still fails its own query.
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
