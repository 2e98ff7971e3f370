// Makes private authorities and their certificates with the `openssl` program.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { newFolder } from "../support/folders.js";

export const hasOpenssl = spawnSync("openssl", ["version"]).status === 0;

export function newAuthority(name) {
  const folder = newFolder();
  const openssl = (line, ...rest) =>
    execFileSync("openssl", [...line.split(" "), ...rest], { cwd: folder, stdio: "pipe" });
  const files = (stem) => ({ cert: join(folder, `${stem}.crt`), key: join(folder, `${stem}.key`) });
  const newKey = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  openssl(`req -x509 ${newKey} -days 2 -subj /CN=${name} -keyout ca.key -out ca.crt`);
  let serial = 0;
  return {
    cert: files("ca").cert,
    issue(commonName, altNames = undefined) {
      const stem = ++serial;
      writeFileSync(join(folder, "extensions"), altNames ? `subjectAltName=${altNames}` : "basicConstraints=CA:false");
      openssl(`req ${newKey} -subj /CN=${commonName} -keyout ${stem}.key -out request`);
      openssl(
        `x509 -req -in request -CA ca.crt -CAkey ca.key -set_serial ${stem} -extfile extensions -out ${stem}.crt`,
      );
      return files(stem);
    },
    encrypt(key, password) {
      openssl(`pkey -aes256 -passout pass:${password} -out encrypted.key -in`, key);
      return join(folder, "encrypted.key");
    },
    /** A revocation list with `cert` on it. */
    revoke(cert) {
      writeFileSync(join(folder, "index"), "");
      writeFileSync(join(folder, "ca.cnf"), "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n");
      const ca = "ca -config ca.cnf -cert ca.crt -keyfile ca.key";
      openssl(`${ca} -revoke`, cert);
      openssl(`${ca} -gencrl -crldays 2 -out ca.crl`);
      return join(folder, "ca.crl");
    },
  };
}
