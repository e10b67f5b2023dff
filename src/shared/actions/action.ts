import type { Address, Hex } from 'viem';

/** Whole tokens, such as `1250.75`, or `all` of what is held at that step. */
export type Amount = string;

/**
 * `token` is a symbol, a market's id, an address, or `native`. The default is the previous step's
 * output, or the transfer's own token for the first step.
 */
export type Spend = { token?: string; amount: Amount };

export type Payee = Address | 'recipient';

/**
 * One argument of a call; a tuple's are in order. An integer is in base units, unless it is a
 * `Spend`. An address may also be `recipient`, `executor`, a market's id or a token's symbol.
 */
export type Argument = string | boolean | Spend | Argument[];

/** A swap or a deposit may yield this much less than its simulation did. */
export const DEFAULT_SLIPPAGE_BPS = 50;

/** The kind of market that an action runs in. */
export const MARKET_FOR = {
  swap: 'uniswap-v3',
  lend: 'aave-v3',
  deposit: 'erc4626',
  wrap: 'weth',
  unwrap: 'weth',
} as const;

type Bounded = { slippageBps?: number };

/** The default is the chain's only market of the kind that the action needs. */
type InMarket = { market?: string };

export type Calling = Bounded & {
  do: 'call';
  /** An address, a market's id or a token's symbol. */
  target: string;
  /** The amount of native coin to send. */
  value?: Amount;
  /** A token that the call gives its caller, to be passed on. */
  forward?: string;
} & (
    | { signature: string; args: Argument[] }
    /**
     * Raw calldata. The full balance of each token in `fill` is written over the argument that it
     * names.
     */
    | { data: Hex; fill?: { token: string; argument: number }[] }
  );

/** A step on the destination, as a person writes it. It names no rail, and no executor. */
export type Action =
  | (Spend & { do: 'transfer' } & ({ to: Payee } | { split: { to: Payee; percent: string }[] }))
  | (Spend & InMarket & Bounded & { do: 'swap'; into: string; fee?: number })
  | (Spend & InMarket & { do: 'lend' })
  | (Spend & InMarket & Bounded & { do: 'deposit' })
  | (InMarket & { do: 'wrap' | 'unwrap'; amount: Amount })
  | (Spend & { do: 'approve'; spender: string })
  | Calling;

/** What a row asks for besides its tokens. */
export type Instructions = {
  actions: Action[];
  /** The recipe that the actions were copied from. */
  recipe: string | null;
  /** Gets the plain tokens if a step fails. With null, the delivery reverts. */
  fallback: Address | null;
};

/** A saved list of actions, which a file can name. */
export type Recipe = { name: string; actions: Action[] };
