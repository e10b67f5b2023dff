// A CCTP V2 message with a burn in its body, as Circle's contracts lay it out.
import {
  type Address,
  concat,
  type Hex,
  hexToBigInt,
  keccak256,
  numberToHex,
  recoverAddress,
  size,
  slice,
  zeroHash,
} from 'viem';

/** What the sender fixes. Addresses are 32-byte words, in lower case. */
export type Burn = {
  sourceDomain: number;
  destinationDomain: number;
  /** The two token messengers. */
  sender: Hex;
  recipient: Hex;
  /** Unless it is zero, nobody else may complete the transfer. */
  destinationCaller: Hex;
  minFinalityThreshold: number;
  burnToken: Hex;
  mintRecipient: Hex;
  amount: bigint;
  depositor: Hex;
  maxFee: bigint;
  hookData: Hex;
};

/** The source logs zeros for all but `burn`, and Circle fills them in. */
export type Message = {
  burn: Burn;
  nonce: Hex;
  finalityThreshold: number;
  fee: bigint;
  /** Zero where it never expires. */
  expirationBlock: bigint;
};

export type CctpOrder = {
  burn: Burn;
  /** On the origin. */
  messenger: Address;
  /** On the destination. */
  transmitter: string;
  seconds: number;
  /** Where one transaction has several identical burns: which of them this is. */
  among?: { index: number; count: number };
};

export const THRESHOLDS = { fast: 1_000, standard: 2_000 };

const VERSION = 1;
const HEADER_BYTES = 148;
const BODY_BYTES = 228;
const SIGNATURE_BYTES = 65;

/** Null for any other message. */
export function parseMessage(bytes: Hex): Message | null {
  if (size(bytes) < HEADER_BYTES + BODY_BYTES) return null;

  const hex = bytes.toLowerCase() as Hex;
  const word = (at: number): Hex => slice(hex, at, at + 32);
  const small = (at: number): number => Number(slice(hex, at, at + 4));
  const inBody = (at: number): Hex => word(HEADER_BYTES + at);
  if (small(0) !== VERSION || small(HEADER_BYTES) !== VERSION) return null;

  return {
    burn: {
      sourceDomain: small(4),
      destinationDomain: small(8),
      sender: word(44),
      recipient: word(76),
      destinationCaller: word(108),
      minFinalityThreshold: small(140),
      burnToken: inBody(4),
      mintRecipient: inBody(36),
      amount: hexToBigInt(inBody(68)),
      depositor: inBody(100),
      maxFee: hexToBigInt(inBody(132)),
      hookData: `0x${hex.slice(2 + 2 * (HEADER_BYTES + BODY_BYTES))}`,
    },
    nonce: word(12),
    finalityThreshold: small(144),
    fee: hexToBigInt(inBody(164)),
    expirationBlock: hexToBigInt(inBody(196)),
  };
}

/** The destination's event has only the body, and the source's domain. */
export function parseBody(body: Hex, sourceDomain: number): Pick<Message, 'burn' | 'fee'> | null {
  const start = [VERSION, sourceDomain].map((each) => numberToHex(each, { size: 4 }));
  return parseMessage(concat([...start, numberToHex(0, { size: HEADER_BYTES - 8 }), body]));
}

/** Equal exactly where the bodies are, apart from Circle's fields. */
export function keyOfBody(burn: Burn): string {
  const { sourceDomain, burnToken, mintRecipient, amount, depositor, maxFee, hookData } = burn;
  return [sourceDomain, burnToken, mintRecipient, amount, depositor, maxFee, hookData].join();
}

/** Equal exactly where the whole messages are, apart from Circle's fields. */
export function keyOfBurn(burn: Burn): string {
  const { destinationDomain, sender, recipient, destinationCaller, minFinalityThreshold } = burn;
  return [
    keyOfBody(burn),
    destinationDomain,
    sender,
    recipient,
    destinationCaller,
    minFinalityThreshold,
  ].join();
}

export function isOpenToAnybody({ destinationCaller }: Burn): boolean {
  return destinationCaller === zeroHash;
}

/** Null unless they are in ascending order, as the contracts demand so that none counts twice. */
export async function signersOf(message: Hex, attestation: Hex): Promise<Address[] | null> {
  const [hash, count] = [keccak256(message), size(attestation) / SIGNATURE_BYTES];
  if (!Number.isInteger(count)) return null;

  const signers: Address[] = [];
  for (let index = 0; index < count; index++) {
    const signature = slice(attestation, index * SIGNATURE_BYTES, (index + 1) * SIGNATURE_BYTES);
    // Bytes that are no signature have no signer.
    const signer = await recoverAddress({ hash, signature }).catch(() => null);
    if (!signer || BigInt(signer) <= BigInt(signers.at(-1) ?? 0)) return null;
    signers.push(signer);
  }
  return signers;
}
