// All that the desk asks of a chain, whichever family it is of.

import type { Money } from '../../shared/amount.ts';
import type { AddressOn, Family, Per, TxId } from '../../shared/families/family.ts';
import type { ChainConfigOn } from '../../shared/families/registry.ts';
import type { NodeFeature } from '../../shared/settings.ts';
import type { Snapshot } from './evm/snapshot.ts';
import type { NodeCache } from './node-cache.ts';
import type { Outbox } from './outbox.ts';
import type { TonSnapshot } from './ton/snapshot.ts';

/** A chain at one moment. Each has its `name`, `config`, `head` and `final` block. */
export type SnapshotOn<F extends Family> = Per<F, { evm: Snapshot; ton: TonSnapshot }>;

/**
 * Members are properties and not methods, so that their parameters are checked strictly. One that is
 * null cannot be asked of this family. None is optional, so a new family has to decide on each.
 */
export type ChainAdapter<F extends Family> = {
  /** Gives a function that takes a snapshot. With `failFast`, a node that hangs is soon given up. */
  connect: (
    name: string,
    config: ChainConfigOn<F>,
    cache: NodeCache,
  ) => (failFast: boolean) => Promise<SnapshotOn<F>>;

  /** One cheap request, by which a node is timed. */
  ping: (chain: SnapshotOn<F>) => Promise<unknown>;
  missingFeatures: (chain: SnapshotOn<F>) => Promise<NodeFeature[]>;
  /** The last block before a time. Null where transfers are followed with no cursor. */
  blockBefore: ((chain: SnapshotOn<F>, time: number) => Promise<number>) | null;

  balances: (chain: SnapshotOn<F>, holder: AddressOn<F>, paysGas: boolean) => Promise<Balances>;

  /** Null for an address that does not answer as a token. */
  decimals: (chain: SnapshotOn<F>, tokens: readonly AddressOn<F>[]) => Promise<(number | null)[]>;
  symbol: (chain: SnapshotOn<F>, token: AddressOn<F>) => Promise<string | null>;
  /** A valid token may have no symbol on chain. */
  symbolMayBeOffChain: boolean;
  /** Those whose token's issuer has frozen the holder, where a payment to it would still succeed. */
  frozen:
    | (<T extends TokenHolder<F>>(chain: SnapshotOn<F>, holders: readonly T[]) => Promise<T[]>)
    | null;

  /** Whether an account itself sent a transaction, or its tokens. Null where nobody else can name it as the sender. */
  wasPaidBy:
    | ((chain: SnapshotOn<F>, tx: TxId<F>, payer: TokenHolder<F>) => Promise<boolean>)
    | null;

  /** Loaded apart, since reading a chain needs no wallet library. */
  loadOutbox: () => Promise<Outbox<F>>;
};

type TokenHolder<F extends Family> = { token: AddressOn<F>; holder: AddressOn<F> };

export type Balances = {
  /** Of each listed token that is neither a collection nor the native coin. */
  tokens: Money[];
  native: bigint;
  /** About what one transfer across chains takes of the native coin. */
  costPerTransfer: bigint;
};
