import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { defaultLimits } from "../../src/common/limits.js";
import { assay, exec } from "../support/cli.js";
import { projectRoot } from "../support/folders.js";
import { startWorker } from "../support/worker.js";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");
const dockerfile = read("Dockerfile").replaceAll("\\\n", "");
const compose = parse(read("deploy/compose.yaml"));
const manifests = parseAllDocuments(read("deploy/kubernetes.yaml"));
const [deployment, service, budget] = manifests.map((manifest) => manifest.toJS());
const pod = deployment.spec.template.spec;
const [container] = pod.containers;
const workers = [compose.services["worker-1"], compose.services["worker-2"]];
const caddyfile = compose.configs.caddyfile.content;

test("every variable that is set is one that serve reads", async () => {
  const known = (await assay(["serve", "--help"])).stdout.match(/ASSAY_\w+/g);
  const set = [
    ...dockerfile.match(/ASSAY_\w+(?==)/g),
    ...workers.flatMap(({ environment }) => Object.keys(environment)),
    ...container.env.map(({ name }) => name),
  ];
  expect(set.filter((name) => !known.includes(name))).toEqual([]);
});

test("no secret has a default", () => {
  for (const name of ["ASSAY_DATABASE_URL", "ASSAY_ROOT_KEY", "ASSAY_TOKEN"]) {
    expect(dockerfile).not.toContain(name);
    for (const { environment } of workers) expect(environment[name]).toMatch(/\$\{\w+:\?/);
    expect(container.env.find((variable) => variable.name === name).valueFrom.secretKeyRef.name).toBe("assay");
  }
  expect(compose.services.postgres.environment.POSTGRES_PASSWORD).toMatch(/^\$\{\w+:\?/);
});

test("the image runs the package's command, not as root, and is given the files that it copies", () => {
  expect(dockerfile).toContain(`"/app/${JSON.parse(read("package.json")).bin.assay}"`);
  expect(dockerfile.split(/^FROM /m).at(-1)).toMatch(new RegExp(`^USER ${pod.securityContext.runAsUser}:`, "m"));
  expect(pod.securityContext.runAsUser).toBeGreaterThan(0);
  const copied = dockerfile
    .match(/^COPY .*/gm)
    .flatMap((line) => line.split(" ").slice(1, -1))
    .map((path) => path.replace("/app/", ""))
    .filter((path) => !/^(--from=.*|\.|dist|node_modules)$/.test(path));
  expect(copied).toContain("contracts");
  for (const path of copied) {
    expect(existsSync(join(projectRoot, path)), path).toBe(true);
    expect(read(".dockerignore").split("\n")).toContain(`!${path}`);
  }
});

test("names, labels and ports agree", () => {
  expect(manifests.flatMap(({ errors }) => errors)).toEqual([]);
  const { labels } = deployment.spec.template.metadata;
  const selectors = [deployment.spec.selector.matchLabels, service.spec.selector, budget.spec.selector.matchLabels];
  expect(selectors).toEqual([labels, labels, labels]);
  const port = Number(/ASSAY_PORT=(\d+)/.exec(dockerfile)[1]);
  expect(container.ports).toEqual([{ name: service.spec.ports[0].targetPort, containerPort: port }]);
  expect(caddyfile).toContain(`reverse_proxy worker-1:${port} worker-2:${port}`);
  for (const { environment } of workers) {
    expect(environment.ASSAY_TRUST_PROXY).toBe(compose.services.proxy.networks.front.ipv4_address);
  }
});

test("a worker is given time to finish its longest request", () => {
  const longest = Math.max(defaultLimits.runMs, defaultLimits.constructorMs) / 1000;
  const pause = Number(container.lifecycle.preStop.exec.command[1]);
  expect(pod.terminationGracePeriodSeconds - pause).toBeGreaterThan(longest);
  for (const worker of workers) expect(Number.parseInt(worker.stop_grace_period, 10)).toBeGreaterThan(longest);
});

test("the probes and the health check pass on a worker, and the health check fails once it stops", async () => {
  const worker = await startWorker();
  const probes = [container.startupProbe, container.livenessProbe, container.readinessProbe];
  for (const path of [...probes.map(({ httpGet }) => httpGet.path), /health_uri (\S+)/.exec(caddyfile)[1]]) {
    expect((await fetch(worker.url + path)).status, path).toBe(200);
  }
  const [, ...args] = JSON.parse(/^HEALTHCHECK .* CMD (.*)/m.exec(dockerfile)[1]);
  const check = async () =>
    (await exec(process.execPath, args, { env: { ASSAY_PORT: new URL(worker.url).port } })).status;
  expect(await check()).toBe(0);
  await worker.close();
  expect(await check()).toBe(1);
});
