// All that the desk asks of a chain, whichever family it is of.

import type { Money } from '../../shared/amount.ts';
import type { AddressOn, Family, Per, TxId } from '../../shared/families/family.ts';
import type { ChainConfigOn } from '../../shared/families/registry.ts';
import type { NodeFeature } from '../../shared/settings.ts';
import type { Outcome } from '../journal/model/records.ts';
import type { AccountHistory } from './account-history.ts';
import type { Evidence } from './evidence.ts';
import type { Snapshot } from './evm/snapshot.ts';
import type { NodeCache } from './node-cache.ts';
import type { Outbox } from './outbox.ts';
import type { SolanaSnapshot } from './solana/snapshot.ts';
import type { TonSnapshot } from './ton/snapshot.ts';
import type { TronSnapshot } from './tron/snapshot.ts';

/** A chain at one moment. Each has its `name`, `config`, `head` and `final` block. */
export type SnapshotOn<F extends Family> = Per<
  F,
  { evm: Snapshot; ton: TonSnapshot; tron: TronSnapshot; solana: SolanaSnapshot }
>;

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
  /** A sentence, where the chain shows that the address's own key cannot pay from it. */
  whyCannotSend: ((chain: SnapshotOn<F>, address: AddressOn<F>) => Promise<string | null>) | null;

  /** Whether an address holds a contract, or a program. */
  hasCode: ((chain: SnapshotOn<F>, address: AddressOn<F>) => Promise<boolean>) | null;

  /** Null for an address that does not answer as a token. */
  decimals: (chain: SnapshotOn<F>, tokens: readonly AddressOn<F>[]) => Promise<(number | null)[]>;
  symbol: (chain: SnapshotOn<F>, token: AddressOn<F>) => Promise<string | null>;
  /** A valid token may have no symbol on chain. */
  symbolMayBeOffChain: boolean;
  /** For each, what is wrong or risky about paying it that a simulation may not show. */
  recipients: (
    chain: SnapshotOn<F>,
    holders: readonly Recipient<F>[],
  ) => Promise<(RecipientFinding | null)[]>;
  /** For each, the other addresses of the same holder: a wallet's token account, or that one's owner. */
  otherAddresses:
    | ((chain: SnapshotOn<F>, holders: readonly TokenHolder<F>[]) => Promise<string[][]>)
    | null;

  /** The current outcome of transactions that somebody else sent. Null where the node shows none. */
  outcomesOf:
    | ((chain: SnapshotOn<F>, ids: readonly TxId<F>[]) => Promise<(Outcome | null)[]>)
    | null;
  /** Whether an account itself sent a transaction, or its tokens. Null where nobody else can name it as the sender. */
  wasPaidBy:
    | ((chain: SnapshotOn<F>, tx: TxId<F>, payer: TokenHolder<F>) => Promise<boolean>)
    | null;

  /** Loaded apart, since reading a chain needs no wallet library. */
  loadOutbox: () => Promise<Outbox<F>>;
  /** Loaded apart, since only the books read it. */
  loadAccountHistory: () => Promise<AccountHistory<F>>;
  /** Loaded apart, since only case files need it. */
  loadEvidence: () => Promise<Evidence<F>>;
};

type TokenHolder<F extends Family> = { token: AddressOn<F>; holder: AddressOn<F> };

/** `isFreezable` is for a token that should have a freeze list. `wasPaid` means in a simulation. */
type Recipient<F extends Family> = TokenHolder<F> & { isFreezable?: boolean; wasPaid?: boolean };

export type RecipientFinding =
  /** The token did not say whether it is frozen. */
  | { kind: 'unchecked' }
  /** The token's issuer has frozen it. Unless `isRefused`, a payment to it still succeeds. */
  | { kind: 'frozen'; isRefused: boolean }
  /** `reason` follows the address. */
  | { kind: 'unpayable'; reason: string }
  | { kind: 'program_owned'; program: string }
  /** With `isUnused`, the chain has no trace of the address itself. */
  | { kind: 'no_token_account'; isUnused: boolean };

export type Balances = {
  /** Of each listed token that is neither a collection nor the native coin. */
  tokens: Money[];
  native: bigint;
  /** About what one transfer across chains takes of the native coin. */
  costPerTransfer: bigint;
};
