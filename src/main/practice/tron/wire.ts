// Transactions are read and written by the classes that protoc made from Tron's schema for tronweb.
import { createHash } from 'node:crypto';
import { txJsonToPb } from 'tronweb/utils';
import type { Address, Hex } from 'viem';
import { fromPrefixed, spell } from './addresses.ts';

/** java-tron would not take the transaction. It has no effect, and costs nothing. */
export class Refusal extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function invalid(reason: string): Refusal {
  return new Refusal('CONTRACT_VALIDATE_ERROR', `Contract validate error : ${reason}`);
}

/** `sun` is the TRX that it moves. Other kinds of contract are not supported. */
export type Contract = { owner: Address; to: Address; sun: number } & (
  | { type: 'TransferContract' }
  | { type: 'TriggerSmartContract'; data: Hex }
);

/** Its bytes are in hex with no `0x`. */
export type Raw = {
  contract: Contract;
  permissionId: number;
  refBytes: string;
  refHash: string;
  expiration: number;
  timestamp: number;
  feeLimit: number;
  memo: string;
};

export type Transaction = Raw & { id: string; rawHex: string; signatures: string[]; size: number };

/** `toObject` gives bytes in base64. */
type Message<Fields> = { toObject(): Fields; serializeBinary(): Uint8Array };
type Class<Instance> = { deserializeBinary(bytes: Uint8Array | string): Instance };

type RawFields = Record<'refBlockBytes' | 'refBlockHash' | 'data', string> &
  Record<'expiration' | 'timestamp' | 'feeLimit', number> & {
    contractList: {
      type: number;
      permissionId: number;
      parameter?: { typeUrl: string; value: string };
    }[];
  };

type Envelope = Message<{ signatureList: string[] }> & {
  getRawData(): Message<RawFields> | undefined;
  addSignature(bytes: Uint8Array): void;
  clearRetList(): void;
  setRawData(raw: unknown): void;
  addRet(ret: Ret): void;
};

type Ret = { setContractret(code: number): void };

export type Result = 'SUCCESS' | 'REVERT' | 'OUT_OF_ENERGY';

type Schema = {
  Transaction: Class<Envelope> & {
    new (): Envelope;
    raw: Class<unknown>;
    Result: { new (): Ret; contractResult: Record<Result, number> };
  };
  TransferContract: Class<Message<{ ownerAddress: string; toAddress: string; amount: number }>>;
  TriggerSmartContract: Class<
    Message<{ ownerAddress: string; contractAddress: string; callValue: number; data: string }>
  >;
};

// Importing tronweb sets this global.
const schema = (globalThis as unknown as { TronWebProto: Schema }).TronWebProto;

const TYPES: Record<number, Contract['type']> = {
  1: 'TransferContract',
  31: 'TriggerSmartContract',
};

const typeUrlOf = (type: string): string => `type.googleapis.com/protocol.${type}`;
const hexOf = (base64: string): string => Buffer.from(base64, 'base64').toString('hex');

/** Like java-tron, it hashes the raw data as written again, and not as it came. */
export function idOf(bytes: Uint8Array): string {
  return createHash('sha256').update(rawOf(bytes)).digest('hex');
}

function rawOf(bytes: Uint8Array): Buffer {
  const raw = schema.Transaction.deserializeBinary(bytes).getRawData();
  return Buffer.from(raw?.serializeBinary() ?? []);
}

export function decode(bytes: Uint8Array): Transaction {
  const envelope = schema.Transaction.deserializeBinary(bytes);
  const raw = envelope.getRawData()?.toObject();
  const [first, ...others] = raw?.contractList ?? [];
  if (!raw || !first) throw invalid('No contract!');
  if (others.length > 0) throw invalid('contract size should be exactly 1');

  envelope.clearRetList();
  return {
    id: idOf(bytes),
    rawHex: rawOf(bytes).toString('hex'),
    signatures: envelope.toObject().signatureList.map(hexOf),
    size: envelope.serializeBinary().length,
    contract: decodeContract(first),
    permissionId: first.permissionId,
    refBytes: hexOf(raw.refBlockBytes),
    refHash: hexOf(raw.refBlockHash),
    expiration: raw.expiration,
    timestamp: raw.timestamp,
    feeLimit: raw.feeLimit,
    memo: hexOf(raw.data),
  };
}

function decodeContract({ type: number, parameter }: RawFields['contractList'][number]): Contract {
  const type = TYPES[number];
  if (!type) throw invalid(`The practice chain has no contract type ${number}.`);
  if (parameter?.typeUrl !== typeUrlOf(type))
    throw invalid(`contract type error, expected type [${type}]`);

  if (type === 'TransferContract') {
    const value = schema.TransferContract.deserializeBinary(parameter.value).toObject();
    const owner = addressIn(value.ownerAddress, 'Invalid ownerAddress!');
    return { type, owner, to: addressIn(value.toAddress, 'Invalid toAddress!'), sun: value.amount };
  }

  const value = schema.TriggerSmartContract.deserializeBinary(parameter.value).toObject();
  return {
    type,
    owner: addressIn(value.ownerAddress, 'Invalid ownerAddress!'),
    to: addressIn(value.contractAddress, 'No contract or not a smart contract'),
    sun: value.callValue,
    data: `0x${hexOf(value.data)}`,
  };
}

function addressIn(base64: string, fault: string): Address {
  const address = fromPrefixed(hexOf(base64));
  if (!address) throw invalid(fault);
  return address;
}

/** From a transaction in the API's JSON. As in java-tron, its `raw_data_hex` is not read. */
export function encodeJson(transaction: object, signatures: string[]): Uint8Array {
  const envelope: Envelope = txJsonToPb(transaction);
  for (const signature of signatures) envelope.addSignature(Buffer.from(signature, 'hex'));
  return envelope.serializeBinary();
}

export function encode(raw: Raw, signatures: string[] = []): Uint8Array {
  return encodeJson({ raw_data: rawJson(raw, false) }, signatures);
}

/** As a block holds it, with its result. */
export function encodeLanded({ rawHex, signatures }: Transaction, result: Result): Uint8Array {
  const { Transaction: Class } = schema;
  const [envelope, ret] = [new Class(), new Class.Result()];

  envelope.setRawData(Class.raw.deserializeBinary(Uint8Array.from(Buffer.from(rawHex, 'hex'))));
  for (const signature of signatures) envelope.addSignature(Buffer.from(signature, 'hex'));
  ret.setContractret(Class.Result.contractResult[result]);
  envelope.addRet(ret);
  return envelope.serializeBinary();
}

export function rawJson(raw: Raw, visible: boolean): object {
  const { contract } = raw;
  const [owner_address, to] = [spell(contract.owner, visible), spell(contract.to, visible)];
  const sun = contract.sun || undefined;
  const value =
    contract.type === 'TransferContract'
      ? { amount: sun, owner_address, to_address: to }
      : {
          data: contract.data.slice(2) || undefined,
          owner_address,
          contract_address: to,
          call_value: sun,
        };

  return {
    data: raw.memo || undefined,
    contract: [
      {
        parameter: { value, type_url: typeUrlOf(contract.type) },
        type: contract.type,
        Permission_id: raw.permissionId || undefined,
      },
    ],
    ref_block_bytes: raw.refBytes,
    ref_block_hash: raw.refHash,
    expiration: raw.expiration,
    fee_limit: raw.feeLimit || undefined,
    timestamp: raw.timestamp || undefined,
  };
}
