// A route for those who hold at least 1,500 BEAN. WORKER is the issuing worker's URL, and ASSERTION the assertion's id.
import { randomUUID } from "node:crypto";
import { validateVp } from "assay-vc/verify";
import Fastify from "fastify";

const { WORKER, ASSERTION, DOMAIN = "https://club.example", PORT = 3000 } = process.env;
const challenges = new Set();
const app = Fastify();

// The holder signs these two into a presentation.
app.post("/challenge", async () => {
  const challenge = randomUUID();
  challenges.add(challenge);
  setTimeout(() => challenges.delete(challenge), 60_000).unref();
  return { challenge, domain: DOMAIN };
});

app.post("/members", async (request, reply) => {
  const { challenge, presentation } = request.body ?? {};
  if (!challenges.delete(challenge)) return reply.code(401).send({ error: "Get a new challenge." });
  const { isValid, stages, holder } = await validateVp(presentation, {
    challenge,
    domain: DOMAIN,
    trust: [WORKER],
    require: { assertion: ASSERTION, where: ["$token == bean", "$holding_amount >= 1500"] },
  });
  if (!isValid) return reply.code(403).send({ error: stages.find(({ result }) => result === "failed").message });
  return { welcome: holder };
});

console.log(await app.listen({ port: Number(PORT), host: "127.0.0.1" }));
