// Loads dcap-qvl, the library that verifies quotes, on first use, since it is large and few commands need it.

export type Qvl = typeof import("@phala/dcap-qvl");

export async function loadQvl(): Promise<Qvl> {
  return (await import("@phala/dcap-qvl")).default;
}
