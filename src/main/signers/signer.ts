import type { Address, Hex, TransactionSerializableEIP1559, TypedDataDefinition } from 'viem';

/** Holds a key, or connects to the device or service that does. It never broadcasts. */
export type Signer = {
  address: Address;
  signTransaction(transaction: TransactionSerializableEIP1559): Promise<Hex>;
  /** EIP-712. */
  signTypedData(data: TypedDataDefinition): Promise<Hex>;
  /** Absent where it holds no key for TON. */
  ton?: TonKey;
};

/** A wallet's Ed25519 key. It signs the hash of a cell. */
export type TonKey = { publicKey: Buffer; sign(hash: Buffer, chainId: number): Promise<Buffer> };
