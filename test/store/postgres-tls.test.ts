// TLS to a real PostgreSQL. Where `psql` is installed, it has to come to the same result.
import { spawnSync } from "node:child_process";
import { chownSync, cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { sql } from "kysely";
import type pg from "pg";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { openPostgres } from "../../src/store/postgres.js";
import { Store } from "../../src/store/store.js";
import { exec } from "../support/cli.js";
import { newFolder } from "../support/folders.js";
import { startPostgres } from "../support/postgres.mjs";
import { hasOpenssl, newAuthority } from "./certificates.js";

const hasPsql = spawnSync("psql", ["--version"]).status === 0;
const PASSWORD = "hidden-word";
const TRANSPORT =
  "select case when ssl then 'tls' else 'plain' end as way from pg_stat_ssl where pid = pg_backend_pid()";
const RULES = `
  host all postgres 127.0.0.1/32 password
  host all either 127.0.0.1/32 password
  hostssl all tls_only 127.0.0.1/32 password
  hostnossl all plain_only 127.0.0.1/32 password
  hostssl all holder 127.0.0.1/32 cert
  local all either password`;

describe.skipIf(!hasOpenssl)("TLS to PostgreSQL", () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let admin: pg.Client;
  let port: number;
  let data: string;
  let authority: ReturnType<typeof newAuthority>;
  let serverFiles: { cert: string; key: string };
  /** Stand for their paths in the tables below. */
  const files: Record<string, string> = {};
  const fill = (text) => text.replace(/\$(\w+)/g, (_, name) => files[name]);
  const urlOf = (query, user = "either") => `postgres://${user}:${PASSWORD}@127.0.0.1:${port}/postgres?${fill(query)}`;

  function install(name, content) {
    writeFileSync(join(data, name), content, { mode: 0o600 });
    chownSync(join(data, name), statSync(data).uid, statSync(data).gid);
  }

  /** Serves with this certificate, or without TLS. */
  async function serveWith(own) {
    if (own) install("server.crt", readFileSync(own.cert));
    if (own) install("server.key", readFileSync(own.key));
    await admin.query(`alter system set ssl = ${Boolean(own)}`);
    const loadedAt = async () => (await admin.query("select pg_conf_load_time()::text as at")).rows[0].at;
    const before = await loadedAt();
    await admin.query("select pg_reload_conf()");
    await vi.waitUntil(async () => (await loadedAt()) !== before, { timeout: 30_000 });
  }

  async function serveForTest(own) {
    onTestFinished(() => serveWith(serverFiles));
    await serveWith(own);
  }

  beforeAll(async () => {
    postgres = await startPostgres({ hasSocket: true });
    admin = postgres.server.getPgClient("postgres", "127.0.0.1");
    await admin.connect();
    ({ port } = admin);
    data = (await admin.query("show data_directory")).rows[0].data_directory;
    authority = newAuthority("ours");
    serverFiles = authority.issue("server", "IP:127.0.0.1");
    const { cert, key } = authority.issue("holder");
    Object.assign(files, { ca: authority.cert, other: newAuthority("other").cert, cert, key });
    Object.assign(files, { locked: authority.encrypt(key, PASSWORD), crl: authority.revoke(serverFiles.cert) });
    for (const role of ["either", "tls_only", "plain_only", "holder"])
      await admin.query(`create role ${role} login password '${PASSWORD}'`);
    install("pg_hba.conf", RULES);
    install("ca.crt", readFileSync(authority.cert));
    await admin.query("alter system set ssl_ca_file = 'ca.crt'");
    await serveWith(serverFiles);
  });
  afterAll(async () => {
    await admin?.end();
    await postgres?.close();
  });
  beforeEach(() => {
    vi.unstubAllEnvs();
    for (const name of Object.keys(process.env)) if (name.startsWith("PG")) vi.stubEnv(name, undefined);
    vi.stubEnv("HOME", newFolder());
  });

  async function transportOf(url) {
    const db = openPostgres(url);
    try {
      return (await sql.raw<{ way: string }>(TRANSPORT).execute(db)).rows[0].way;
    } catch (error) {
      expect(inspect(error, { depth: 9 })).not.toContain(PASSWORD);
      return `refused: ${(error.cause ?? error).message}`;
    } finally {
      await db.destroy();
    }
  }

  /** `expected` is a transport, or a part of the refusal. */
  async function expectOurs(url, expected) {
    const found = await transportOf(url);
    if (["tls", "plain"].includes(expected)) expect(found).toBe(expected);
    else expect(found).toMatch(new RegExp(`^refused: .*${expected}`));
  }

  async function expectAsLibpq(url, expected) {
    await expectOurs(url, expected);
    if (!hasPsql) return;
    const { stdout } = spawnSync("psql", ["-XAtw", "-c", TRANSPORT, url], { encoding: "utf8" });
    expect(stdout.trim()).toBe(["tls", "plain"].includes(expected) ? expected : "");
  }

  test.each([
    ["", "either", "tls"],
    ["", "plain_only", "plain"],
    ["sslmode=disable", "either", "plain"],
    ["sslmode=disable", "tls_only", "no encryption"],
    ["sslmode=allow", "either", "plain"],
    ["sslmode=allow", "tls_only", "tls"],
    ["sslmode=prefer", "either", "tls"],
    ["sslmode=prefer", "plain_only", "plain"],
    ["sslmode=prefer&sslrootcert=$other", "either", "plain"],
    ["sslmode=prefer&sslrootcert=$other", "tls_only", "certificate.*no encryption"],
    ["sslmode=require", "either", "tls"],
    ["sslmode=require", "plain_only", "SSL encryption"],
    ["sslmode=require&sslrootcert=$ca", "either", "tls"],
    ["sslmode=require&sslrootcert=$other", "either", "sslrootcert must name"],
    ["sslmode=require&channel_binding=require", "either", "sslrootcert must name"],
    ["sslmode=verify-ca", "either", "sslrootcert must name"],
    ["sslmode=verify-ca&sslrootcert=$ca", "either", "tls"],
    ["sslmode=verify-ca&sslrootcert=$other", "either", "sslrootcert must name"],
    ["sslmode=verify-ca&sslrootcert=$ca&sslcrl=$crl", "either", "revoked"],
    ["sslmode=verify-full", "either", "sslrootcert must name"],
    ["sslmode=verify-full&sslrootcert=$ca", "either", "tls"],
    ["sslmode=requier", "either", "sslmode must be one of"],
    ["sslmode=require", "holder", "valid client certificate"],
    ["sslmode=require&sslcert=$cert&sslkey=$key", "holder", "tls"],
    [`sslmode=require&sslcert=$cert&sslkey=$locked&sslpassword=${PASSWORD}`, "holder", "tls"],
    [`sslmode=require&sslcert=$cert&sslkey=$locked&sslpassword=${PASSWORD}2`, "holder", "decrypt"],
    [`sslmode=require&password=${PASSWORD}2`, "either", "password authentication failed"],
  ])("?%s as %s: %s", (query, user, expected) => expectAsLibpq(urlOf(query, user), expected));

  test.each([
    [{ PGSSLMODE: "require" }, "", "either", "tls"],
    [{ PGSSLMODE: "allow" }, "", "tls_only", "tls"],
    [{ PGSSLMODE: "disable" }, "", "either", "plain"],
    [{ PGSSLMODE: "verify-full" }, "sslmode=disable", "either", "plain"],
    [{ PGSSLMODE: "requier" }, "", "either", "PGSSLMODE must be one of"],
    [{ PGSSLMODE: "verify-full", PGSSLROOTCERT: "$ca" }, "", "either", "tls"],
    [{ PGSSLROOTCERT: "$other" }, "sslmode=require", "either", "sslrootcert must name"],
    [{ PGSSLROOTCERT: "$ca.absent" }, "sslmode=require", "either", "tls"],
    [{ PGSSLROOTCERT: "$ca.absent" }, "sslmode=verify-ca", "either", "ENOENT"],
    [{ PGSSLCERT: "$cert", PGSSLKEY: "$key" }, "", "holder", "tls"],
  ])("%o and ?%s as %s: %s", async (env, query, user, expected) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, fill(value));
    await expectAsLibpq(urlOf(query, user), expected);
  });

  test("the files in ~/.postgresql are used", async () => {
    const folder = join(process.env.HOME, ".postgresql");
    mkdirSync(folder);
    for (const [name, path] of Object.entries({ "root.crt": "ca", "postgresql.crt": "cert", "postgresql.key": "key" }))
      cpSync(files[path], join(folder, name));
    await expectAsLibpq(urlOf("sslmode=verify-full", "holder"), "tls");
  });

  test.each([
    ["elsewhere", "DNS:elsewhere.example", "does not match"],
    ["127.0.0.1", undefined, "tls"],
    ["server", "DNS:127.0.0.1", "tls"],
    ["127.0.0.1", "IP:127.0.0.2", "does not match"],
  ])("only verify-full reads the name %s (%s): %s", async (commonName, altNames, expected) => {
    await serveForTest(authority.issue(commonName, altNames));
    await expectAsLibpq(urlOf("sslmode=verify-ca&sslrootcert=$ca"), "tls");
    await expectAsLibpq(urlOf("sslmode=require&sslrootcert=$ca"), "tls");
    await expectAsLibpq(urlOf("sslmode=verify-full&sslrootcert=$ca"), expected);
  });

  test("a server without TLS is taken only by the modes that allow it", async () => {
    await serveForTest(undefined);
    for (const mode of ["allow", "prefer"]) await expectAsLibpq(urlOf(`sslmode=${mode}`), "plain");
    await expectAsLibpq(urlOf("sslmode=require"), "does not support SSL");
    expect(await transportOf(urlOf("password=wrong"))).toBe(
      'refused: password authentication failed for user "either"',
    );
  });

  test("a Unix socket has no TLS", () =>
    expectAsLibpq(`postgres://either:${PASSWORD}@/postgres?host=${data}&port=${port}&sslmode=require`, "plain"));

  // From the manual of libpq 16, which added it.
  test("sslrootcert=system trusts the system's authorities, and only under verify-full", async () => {
    await expectOurs(urlOf("sslrootcert=system"), "sslrootcert must name");
    vi.stubEnv("SSL_CERT_FILE", files.ca);
    await expectOurs(urlOf("sslrootcert=system"), "tls");
    await expectOurs(urlOf("sslrootcert=system&sslmode=require"), "needs sslmode=verify-full");
    await serveForTest(authority.issue("elsewhere"));
    await expectOurs(urlOf("sslrootcert=system"), "does not match");
  });

  test.each([
    ["ssl=0", "plain"],
    ["ssl=true", "certificate"],
    ["ssl=true&sslrootcert=$ca", "tls"],
    ["ssl=no-verify", "tls"],
    ["sslmode=no-verify&sslrootcert=$other", "tls"],
    ["sslmode=require&uselibpqcompat=true", "tls"],
    ["sslmode=required&sslrootcert=$ca", "tls"],
    ["sslrootcert=$ca", "tls"],
    ["sslrootcert=$other", "certificate"],
    ["sslnegotiation=direct&sslrootcert=$ca", "tls"],
    ["sslmode=require&sslrootcert=$ca.absent", "ENOENT"],
  ])("?%s is read as pg reads it: %s", (query, expected) => expectOurs(urlOf(query), expected));

  test("without a file, the verifying modes trust Node's authorities", async () => {
    const module = new URL("../../dist/store/postgres.js", import.meta.url);
    const script = `const db = (await import("${module}")).openPostgres(process.argv[1]);
      console.log((await db.selectFrom("pg_stat_ssl").select("ssl").where("ssl", "=", true).execute()).length > 0);
      await db.destroy();`;
    for (const mode of ["verify-ca", "verify-full"]) {
      const args = ["--input-type=module", "-e", script, urlOf(`sslmode=${mode}`)];
      const env = { NODE_EXTRA_CA_CERTS: files.ca, HOME: newFolder(), NO_COLOR: "1" };
      expect((await exec(process.execPath, args, { env })).stdout).toBe("true\n");
    }
  });

  test("an open store follows a change of the server's TLS", async () => {
    const db = openPostgres(urlOf("sslmode=prefer"));
    onTestFinished(() => db.destroy());
    await db.connection().execute(async (held) => {
      expect((await sql.raw(TRANSPORT).execute(held)).rows).toEqual([{ way: "tls" }]);
      await serveForTest(undefined);
      expect((await sql.raw(TRANSPORT).execute(db)).rows).toEqual([{ way: "plain" }]);
    });
  });

  test("no refusal of a mistyped URL shows the password", async () => {
    const queries = ["sslmode=require", "sslrootcert=$ca", "statement_timeout=x"];
    const urls = queries.map((query) => urlOf(`${query};password=${PASSWORD}`));
    for (const url of [...urls, `postgres://either:${PASSWORD}@127.0.0.1:port/postgres`]) {
      const error = await Store.open(url, Buffer.alloc(32)).catch((thrown) => thrown);
      expect(error.code).toBe("unavailable");
      expect(inspect(error, { depth: 9 })).not.toContain(PASSWORD);
    }
  });
});
