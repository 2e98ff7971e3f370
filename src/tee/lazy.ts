// The library that checks quotes is large, and few commands need it.

export type Qvl = typeof import("@phala/dcap-qvl");

export async function loadQvl(): Promise<Qvl> {
  return (await import("@phala/dcap-qvl")).default;
}
