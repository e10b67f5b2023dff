/** The page's origin. It is served from the build, and never from a network. */
export const DESK_ORIGIN = 'waybill://desk';
export const DESK_URL = `${DESK_ORIGIN}/`;

/** The page opens this, with `?url=`, to ask for a connection to a team. */
export const CONNECT_TEAM = `${DESK_URL}team?`;

/** The one message that crosses the preload. It carries a MessagePort, and the API runs over that. */
export const CONNECT = 'waybill:connect';
