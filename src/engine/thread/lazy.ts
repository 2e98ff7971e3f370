// Loads the constructor code on demand, because it needs all of `@ethereumjs/vm` and other jobs do not.

export const loadConstruct = (): Promise<typeof import("./construct.js")> => import("./construct.js");
