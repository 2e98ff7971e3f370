"""Asks a worker for a credential, with only Python's standard library and OpenSSL 3.

    openssl genpkey -algorithm ed25519 -out key.pem
    python3 request.py <worker's URL> <assertion's id> key.pem
"""

import json
import secrets
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from datetime import datetime, timedelta, timezone
from pathlib import Path

url, assertion, key_file = sys.argv[1:]


def call(method, params):
    body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
    request = urllib.request.Request(f"{url}/rpc", body.encode(), {"Content-Type": "application/json"})
    try:
        reply = json.load(urllib.request.urlopen(request))
    except urllib.error.HTTPError as error:  # A rate limit is a 429 and a full worker a 503, with the same body.
        reply = json.load(error)
    if "error" in reply:
        sys.exit(json.dumps(reply["error"], indent=2))
    return reply["result"]


def base58(data):
    number, digits = int.from_bytes(data, "big"), ""
    while number:
        number, digit = divmod(number, 58)
        digits = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"[digit] + digits
    return "1" * (len(data) - len(data.lstrip(b"\0"))) + digits


def openssl(*args):
    return subprocess.run(["openssl", *args], check=True, stdout=subprocess.PIPE).stdout


def sign(text):
    with tempfile.TemporaryDirectory() as folder:  # OpenSSL signs with Ed25519 only from a file.
        message = Path(folder, "message")
        message.write_bytes(text.encode())
        return base58(openssl("pkeyutl", "-sign", "-rawin", "-inkey", key_file, "-in", message))


# A Solana address is an Ed25519 public key, in base58.
public_key = openssl("pkey", "-in", key_file, "-pubout", "-outform", "DER")[-32:]
subject = f"did:litentry:solana:{base58(public_key)}"

worker = call("info", {})["id"]
arguments = {"assertions": [{"id": assertion}], "format": "vc2"}
nonce = secrets.token_hex(16)
expires = (datetime.now(timezone.utc) + timedelta(minutes=5)).strftime("%Y-%m-%dT%H:%M:%SZ")

text = f"""Assay request. Signing it costs nothing and moves no assets.

Worker: {worker}
Method: request-vc
Subject: {subject}
Arguments: {json.dumps(arguments, sort_keys=True, separators=(",", ":"), ensure_ascii=False)}
Nonce: {nonce}
Expires: {expires}"""

auth = {"nonce": nonce, "expires": expires, "signature": sign(text)}
[result] = call("request-vc", {**arguments, "subject": subject, "auth": auth})
if "error" in result:
    sys.exit(json.dumps(result["error"], indent=2))
print(result["credential"])
