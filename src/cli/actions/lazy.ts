// What an action needs only under some of its flags.

export const loadStandIns = (): Promise<typeof import("../../net/stand-ins/index.js")> =>
  import("../../net/stand-ins/index.js");
export const loadTee = (): Promise<typeof import("../../tee/index.js")> => import("../../tee/index.js");
