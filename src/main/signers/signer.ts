import type { Address, Hex, TransactionSerializableEIP1559, TypedDataDefinition } from 'viem';
import type { Family } from '../../shared/families/family.ts';

/** Holds a key, or connects to the device or service that does. It never broadcasts. */
export type Signer = {
  address: Address;
  signTransaction(transaction: TransactionSerializableEIP1559): Promise<Hex>;
  /** EIP-712. */
  signTypedData(data: TypedDataDefinition): Promise<Hex>;
} & { [F in OtherFamily]?: KeyOn<F> };

type OtherFamily = Exclude<Family, 'evm'>;

/** Every signer has an EVM key, and may hold one for each other family. */
type KeyOn<F extends OtherFamily> = { ton: TonKey }[F];

/** A wallet's Ed25519 key. It signs the hash of a cell. */
export type TonKey = { publicKey: Buffer; sign(hash: Buffer, chainId: number): Promise<Buffer> };
