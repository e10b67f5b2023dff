import type { Address, Hex } from 'viem';
import type { Money } from '../amount.ts';

/** Stands for a chain's native coin wherever a token's address is wanted, as in ERC-7528. */
export const NATIVE: Address = '0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE';

export type Token = { address: Address; token: string; decimals: number };

/**
 * A share of the executor's balance, filled in at run time: over a word of the data, or as the
 * value.
 */
export type Fill = { token: Address; at: number | 'value'; parts: number; whole: number };

export type Step = {
  /** The index of the action that it belongs to. Its approvals are steps too. */
  action: number;
  target: Address;
  /** With zeros wherever something is put in later. */
  data: Hex;
  value: bigint;
  fills: Fill[];
  /** Offsets of the words that take the executor's own address. */
  executorAt: number[];
  /** The step's minimum output. `checked` means that the called contract enforces it itself. */
  gain: { token: Address; least: bigint; checked: boolean } | null;
};

/** Actions with every name resolved and every minimum fixed. This is compiled for each executor. */
export type Script = {
  token: Address;
  amount: bigint;
  recipient: Address;
  fallback: Address | null;
  steps: Step[];
  /**
   * Every token that the executor may hold, starting with `token`. What is left goes to the
   * recipient.
   */
  tokens: Token[];
};

/** A script as a plan holds it: bound to our runner, and ready to be shown. */
export type PlannedScript = Script & {
  /** Where it runs. */
  chain: string;
  runner: Address;
  salt: Hex;
  /**
   * The gas reserved for the steps, so that a caller cannot force the fallback by sending too
   * little.
   */
  gas: bigint;
  /** A sentence for each action. */
  titles: string[];
  /** Everybody whom it pays when all goes well. */
  payees: Address[];
  /** Contracts that it touches, any of which might credit the runner with something. */
  suspects: Address[];
};

/** What one action did in a simulation. */
export type ActionTrace = {
  spent: Money[];
  gained: Money[];
  /** The least that it may gain, or it fails. */
  least: Money | null;
  gas: bigint;
};

/** What a token's own log shows to have left the runner. */
export type Move = { token: Address; to: Address; amount: bigint };
