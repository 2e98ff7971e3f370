// What a worker loads only when it is first used, so that it starts quickly.

export const loadLitentry = (): Promise<typeof import("../litentry/index.js")> => import("../litentry/index.js");
export const loadOpenid = (): Promise<typeof import("../openid/index.js")> => import("../openid/index.js");
export const loadPlayground = (): Promise<typeof import("../issuing/playground.js")> =>
  import("../issuing/playground.js");
