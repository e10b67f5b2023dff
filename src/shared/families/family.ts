// What a family of chains must say of itself. Adding one to `Family` lists the rest as compile errors.

import type { Address, Hex } from 'viem';
import type { Parsed } from '../parsed.ts';
import type { SolanaAddress } from './solana.ts';
import type { TonAddress } from './ton-address.ts';
import type { TronAddress } from './tron.ts';

/** The kinds of chain. Each has its own addresses, nodes and outbox. */
export type Family = 'evm' | 'ton' | 'tron' | 'solana';

/** Those with no nonce of any kind: a transaction can land until it expires, whatever else is sent. */
export type ExpiringFamily = 'tron' | 'solana';

/**
 * A family's entry in a table of types. A table that lacks a family does not compile, and gives
 * `never` for it, so that its users do not all fail too.
 */
export type Per<F extends Family, Table extends Record<Family, unknown>> = (Table &
  Record<Exclude<Family, keyof Table>, never>)[F];

export type AddressOn<F extends Family> = Per<
  F,
  { evm: Address; ton: TonAddress; tron: TronAddress; solana: SolanaAddress }
>;

/**
 * A transaction's id in its family's one stored form: `0x` and hex on EVM chains and TON, bare hex on
 * Tron, and base58 on Solana.
 */
export type TxId<F extends Family = Family> = Per<
  F,
  { evm: Hex; ton: Hex; tron: string; solana: string }
>;

/** It does no I/O, so the renderer may use it. What needs a node is in `ChainAdapter`. */
export type FamilySpec = {
  /** Ends "Waybill pays on …". */
  title: string;
  /** Ends "This is …". */
  addressName: string;
  /** Ends "This chain needs …". */
  addressHint: string;

  /** Whether the text has the form of an address, valid or not. No text has two families' forms. */
  looksLikeAddress: (text: string) => boolean;
  /** Finds an address inside a longer text. */
  addressInText: RegExp;
  /** Gives the one form in which an address is stored, so that `===` compares two. */
  parseAddress: (text: string, isMainnet?: boolean) => Parsed<string>;
  /** The address that 32 random bytes make. Nobody holds its key. */
  addressFromBytes: (bytes: Uint8Array) => string;
  /** The characters that a person checks. Address poisoners generate an address that shares them. */
  lookAlikeKey: (address: string) => string;

  parseTxId: (text: string) => TxId | null;
  /** As the family's own wallets and explorers write it. */
  showTxId: (id: TxId) => string;
  /** What its explorers put between their own URL and an id. */
  explorerPath: string;

  nativeCoin: {
    /** Left out where each chain has a coin of its own. */
    symbol?: string;
    decimals: number;
    /** What stands for it where a token has an address. */
    address: string;
    /** config.json lists it among a chain's tokens. */
    isListed?: true;
  };
  /** A payment can carry a text, by which an exchange credits a deposit. */
  carriesComment: boolean;
  /** A payment to it can have actions, which run on it or on a chain on the way. */
  takesActions: boolean;
  /** A transaction is final once it is seen, so a stage needs no block to be checked against. */
  isFinalAtOnce: boolean;
  /** A transaction that waits can be replaced at its nonce. Otherwise it expires by itself. */
  hasNonces: boolean;
};
