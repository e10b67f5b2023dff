// Proofs as they are handed over and kept. They are plain JSON, so every large number is text.
import { type Address, type Hex, keccak256 } from 'viem';
import { z } from 'zod';
import type { Family, Per } from './families/family.ts';
import { isArrival, type ProofResult, type Stage, type Status } from './transfer-state.ts';
import { isoTime, spokenTime } from './words.ts';

const shaped = <T extends string>(shape: RegExp, what: string): z.ZodType<T, T> =>
  z.custom<T>((value) => typeof value === 'string' && shape.test(value), `expected ${what}`);

const bytes = shaped<Hex>(/^0x[\da-f]*$/i, 'hex').refine(({ length }) => length % 2 === 0);
const hash = shaped<Hex>(/^0x[\da-f]{64}$/, 'a hash');
const address = shaped<Address>(/^0x[\da-fA-F]{40}$/, 'an address');
export const wholeNumber = shaped<string>(/^(0|[1-9]\d{0,77})$/, 'a whole number, as text');

const tokens = z.array(z.strictObject({ token: address, amount: wholeNumber }));

/** All that Eco hashes, so that a reader can work out the intent's hash. */
const intentSchema = z.strictObject({
  destination: wholeNumber,
  route: z.strictObject({
    salt: bytes,
    deadline: wholeNumber,
    portal: address,
    nativeAmount: wholeNumber,
    tokens,
    calls: z.array(z.strictObject({ target: address, data: bytes, value: wholeNumber })),
  }),
  reward: z.strictObject({
    deadline: wholeNumber,
    creator: address,
    prover: address,
    nativeAmount: wholeNumber,
    tokens,
  }),
});
export type WrittenIntent = z.output<typeof intentSchema>;

const storageSchema = z.strictObject({
  kind: z.literal('storage'),
  /** The block's header, in RLP. */
  header: bytes,
  accountProof: z.array(bytes),
  storageProof: z.array(bytes),
  /** The Portal's code, since its build decides which storage slot records a delivery. */
  code: bytes,
});
export type StorageEvidence = z.output<typeof storageSchema>;

export const deliveryProofSchema = z.strictObject({
  /** `open`: not delivered as of that block, and it still could be. */
  verdict: z.enum(['delivered', 'never_delivered', 'open']),
  /** A final block of the destination. `time` is in Unix seconds. */
  block: z.strictObject({ number: z.int().min(0), hash, time: z.int().min(0).max(8e12) }),
  /** How many nodes agreed on that block. */
  nodes: z.int().min(1),
  intent: intentSchema,
  /** A `read` is only what the nodes reported, and cannot be rechecked. */
  evidence: z.discriminatedUnion('kind', [
    storageSchema,
    z.strictObject({ kind: z.literal('read'), because: z.string() }),
  ]),
});
export type DeliveryProof = z.output<typeof deliveryProofSchema>;
export type Verdict = DeliveryProof['verdict'];

/** That a receipt is in a block of an EVM chain. The proofs are nodes of the header's tries. */
const inclusionProofSchema = z.strictObject({
  header: bytes,
  index: z.int().min(0),
  receiptProof: z.array(bytes),
  /** It ties the receipt to a hash. Null if the node did not give every transaction's bytes. */
  transactionProof: z.array(bytes).nullable(),
});
export type InclusionProof = z.output<typeof inclusionProofSchema>;

const bareHex = shaped<string>(/^[\da-f]*$/, 'hex with no 0x').refine(
  ({ length }) => length % 2 === 0,
);
const bareHash = shaped<string>(/^[\da-f]{64}$/, 'a hash with no 0x');

/** `transaction` is a leaf of the header's Merkle tree: raw data, signatures and result, in protobuf. */
const tronProofSchema = z.strictObject({
  family: z.literal('tron'),
  transaction: bareHex,
  /** Null if the block that the node gave does not hash to its own id and root. */
  inclusion: z
    .strictObject({
      path: z.array(z.strictObject({ side: z.enum(['left', 'right']), hash: bareHash })),
      header: bareHex,
      blockId: bareHash,
      witnessSignature: bareHex,
      /** The witness, or the key that it has given its permission to. */
      signer: z.string(),
    })
    .nullable(),
});

const solanaProofSchema = z.strictObject({ family: z.literal('solana'), transaction: z.base64() });

const tonProofSchema = z.strictObject({
  family: z.literal('ton'),
  /** A bag of cells. */
  transaction: z.base64(),
  account: z.string(),
  /** What the token's own contract said that `account` is: a jetton wallet, or an NFT. */
  holding: z
    .union([
      z.strictObject({ token: z.string(), owner: z.string() }),
      z.strictObject({ token: z.string(), item: wholeNumber }),
    ])
    .nullable(),
});

export const transactionProofSchema = z.discriminatedUnion('family', [
  // Saved files have an EVM chain's proof with no tag.
  inclusionProofSchema.extend({ family: z.undefined().optional() }),
  tronProofSchema,
  solanaProofSchema,
  tonProofSchema,
]);
export type TransactionProof = z.output<typeof transactionProofSchema>;

export type TransactionProofOn<F extends Family> = Per<
  F,
  {
    [Each in Family]: Each extends 'evm'
      ? InclusionProof
      : Extract<TransactionProof, { family: Each }>;
  }
>;

export function familyOfProof({ family }: TransactionProof): Family {
  return family ?? 'evm';
}

/** As a case file's page has it, so the words of a saved version cannot change. */
export function summaryOf(proof: TransactionProof): { words: string; block?: string } {
  const signedOnly = {
    words: 'Its signed bytes are in this file. Only a node can say that it succeeded.',
  };

  switch (proof.family) {
    case undefined:
      return { words: 'Proven to be in block', block: keccak256(proof.header) };
    case 'tron':
      return proof.inclusion
        ? { words: 'Proven, with its result code, to be in block', block: proof.inclusion.blockId }
        : signedOnly;
    case 'solana':
      return signedOnly;
    case 'ton':
      return { words: 'Its cells are in this file. Only a node can say that it is on the chain.' };
  }
}

export const polymerTrustSchema = z.strictObject({
  /** Polymer's sequencer. A proof is trusted on its signature alone. */
  signer: address,
  /** Polymer's own chain. */
  chainId: z.int().positive().default(901),
  clientType: z.string().max(100).default('proof_api'),
});
export type PolymerTrust = z.output<typeof polymerTrustSchema>;

export const polymerProofSchema = polymerTrustSchema.extend({ proof: bytes });
export type PolymerProof = z.output<typeof polymerProofSchema>;

/** The log that a Polymer proof attests. `logIndex` counts within its receipt. */
export type ProvenLog = {
  chainId: number;
  block: bigint;
  receiptIndex: number;
  logIndex: number;
  emitter: Address;
  topics: Hex[];
  data: Hex;
};

export type Proven = {
  proof: DeliveryProof;
  summary: string;
  /** A sentence, where the proof contradicts what the desk was told. */
  conflict: string | null;
  /** It was delivered, and config.json says where Polymer can be asked. */
  canAskPolymer: boolean;
};

/** What a file's proofs show when they are rechecked. */
export type Verification = {
  /** No check failed, and at least one proof was checked. */
  proven: boolean;
  /** The evidence fits the status, but only a node can say that its transaction is on the chain. */
  needsNode: boolean;
  faults: string[];
  /** Sentences: what is proven, and what is not. */
  findings: string[];
  /** Those of `findings` that are a configured node's word. */
  confirmed: string[];
  /** Those of `findings` that say what is not proved. */
  unchecked: string[];
  /** What the proofs take on trust, for the reader to compare with a source of their own. */
  blocks: { chainId: number; number: number; hash: string }[];
  signers: Address[];
  verdict: Verdict | null;
  /** A sentence, if the verdict contradicts the file's own timeline. */
  conflict: string | null;
};

/** The findings by what they rest on. A heading with none is left out. */
export function sectionsOf({
  findings,
  confirmed,
  unchecked,
}: Verification): [heading: string, string[]][] {
  const offline = findings.filter((each) => !confirmed.includes(each) && !unchecked.includes(each));
  const sections: [string, string[]][] = [
    ['Proved from the file alone', offline],
    ['Confirmed by a configured node', confirmed],
    ['Not proved', unchecked],
  ];
  return sections.filter(([, sentences]) => sentences.length > 0);
}

export const VERDICTS: Record<Verdict, string> = {
  delivered: 'Delivered',
  never_delivered: 'Never delivered',
  open: 'Not delivered as of the last final block',
};

export function describeProof(proof: DeliveryProof, chain: string): string {
  const { verdict, block, nodes, evidence } = proof;
  const place = `final block ${block.number} of ${chain} (${spokenTime(isoTime(block.time))})`;
  const shown = {
    delivered: 'it was delivered',
    never_delivered: 'it was not delivered by its deadline, and so never can be',
    open: 'it was not delivered by then, and its deadline had not passed',
  }[verdict];
  const agreed =
    nodes === 1
      ? 'Only one node is configured, so compare the hash of that block with an explorer.'
      : `All ${nodes} configured nodes agree on that block.`;

  return evidence.kind === 'storage'
    ? `A storage proof at ${place} shows that ${shown}. ${agreed}`
    : `A read at ${place} says that ${shown}. This is the word of the nodes, since ${evidence.because}. ${agreed}`;
}

type Account = { status: Status; stages: readonly Pick<Stage, 'name' | 'block'>[] };

/** Null if the proof is consistent with the desk's record of the transfer. */
export function conflictOf(
  { verdict, block }: Omit<ProofResult, 'hearsay'>,
  account: Account,
): string | null {
  const arrival = account.stages.find(isArrival);

  if (verdict === 'delivered') {
    return arrival
      ? null
      : 'The desk saw no delivery, so a node has hidden it. Do not pay this transfer again, and check the nodes.';
  }
  const tooRecent = verdict === 'open' && (arrival?.block ?? 0) > block.number;
  return (arrival || account.status === 'delivered') && !tooRecent
    ? 'The desk was shown a delivery that did not happen. Do not tell anybody that it arrived, and check the nodes.'
    : null;
}
