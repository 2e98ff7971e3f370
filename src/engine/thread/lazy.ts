// A constructor needs the whole VM, which a thread that only runs contracts never loads.

export const loadConstruct = (): Promise<typeof import("./construct.js")> => import("./construct.js");
