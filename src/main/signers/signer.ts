import type { Address, Hex, TransactionSerializableEIP1559, TypedDataDefinition } from 'viem';
import type { Family } from '../../shared/families/family.ts';
import type { SolanaAddress } from '../../shared/families/solana.ts';
import type { TronAddress } from '../../shared/families/tron.ts';

/** Holds a key, or connects to the device or service that does. It never broadcasts. */
export type Signer = {
  address: Address;
  signTransaction(transaction: TransactionSerializableEIP1559): Promise<Hex>;
  /** EIP-712. */
  signTypedData(data: TypedDataDefinition): Promise<Hex>;
  /**
   * For a signer whose people answer later: the gas and fees with which they were already asked to
   * sign this call. Any others would make it a new request.
   */
  requestedTerms?: ((call: CallAtNonce) => Promise<Terms | undefined>) | undefined;
} & Partial<OtherKeys>;

export type CallAtNonce = Pick<
  TransactionSerializableEIP1559,
  'chainId' | 'nonce' | 'to' | 'data' | 'value'
>;

type Terms = { gas: bigint; fees: { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint } };

export type OtherFamily = Exclude<Family, 'evm'>;

/** Every signer has an EVM key, and may hold one for each other family. */
export type OtherKeys = { [F in OtherFamily]: KeyOn<F> | undefined };

export type KeyOn<F extends OtherFamily> = { ton: TonKey; tron: TronKey; solana: SolanaKey }[F];

/** A wallet's Ed25519 key. It signs the hash of a cell. */
export type TonKey = { publicKey: Buffer; sign(hash: Buffer, chainId: number): Promise<Buffer> };

/** It is given the whole of `Transaction.raw`, so that a device can show it, and signs its SHA-256. */
export type TronKey = {
  address: TronAddress;
  /** 65 bytes: r, s and v. */
  sign(raw: Buffer, chainId: number): Promise<Buffer>;
};

/** An Ed25519 key. It signs the whole message, and not a hash. */
export type SolanaKey = {
  address: SolanaAddress;
  sign(message: Buffer, chainId: number): Promise<Buffer>;
};
