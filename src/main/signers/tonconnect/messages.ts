/** The messages between the desk and the worker thread that runs TON Connect's SDK. */
export type WorkerTask = { bridge: string; manifest: string } & (
  | { kind: 'pair' }
  /** The thread connects, reports `ready`, and waits to be sent the request. */
  | { kind: 'ask'; path: string }
);

export type Question = {
  validUntil: number;
  network: string;
  from: string;
  messages: { address: string; amount: string; payload?: string }[];
};

/** What an app says of its wallet. */
export type Offered = { address: string; network: string; publicKey: string; maxMessages: number };

export type Reply = { kind: 'signed'; boc: string } | { kind: 'unsent'; reason: string };

export type Report =
  | Reply
  | { kind: 'link'; link: string }
  /** `session` holds the secret key. */
  | { kind: 'connected'; offered: Offered; session: string }
  | { kind: 'ready'; address: string; network: string }
  /** The bridge has accepted the request. */
  | { kind: 'posted' }
  | { kind: 'unreachable' }
  | { kind: 'refused'; reason: string };
