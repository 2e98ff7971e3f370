// A stand-in for the club's API, to try the contract on a worker: node club.mjs
import { createServer } from "node:http";

const server = createServer((request, response) => {
  const known = request.headers["x-api-key"] === "club-api-key";
  response.writeHead(known ? 200 : 401).end(JSON.stringify(known ? { points: 140 } : { error: "wrong key" }));
});
server.listen(process.argv[2] ?? 4000, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
