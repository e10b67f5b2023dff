// A receipt as a block's header commits to it (EIP-2718), and the check of its inclusion.
import { concat, fromRlp, type Hex, isHex, keccak256, numberToHex, toRlp } from 'viem';
import { z } from 'zod';
import type { InclusionProof } from '../../../../shared/proofs.ts';
import { InvalidProof } from '../../invalid-proof.ts';
import { decodeHeader, type Header, shortest } from './header.ts';
import { keyOfIndex, lookUp } from './trie.ts';

const hex = z.custom<Hex>((value) => isHex(value));

/** The fields of a node's answer that are hashed. Fees, such as Arbitrum's `gasUsedForL1`, are not. */
export const rpcReceiptSchema = z.object({
  type: hex.nullish(),
  status: hex,
  cumulativeGasUsed: hex,
  logsBloom: hex,
  logs: z.array(z.object({ address: hex, topics: z.array(hex), data: hex })),
  depositNonce: hex.nullish(),
  depositReceiptVersion: hex.nullish(),
});
export type RpcReceipt = z.output<typeof rpcReceiptSchema>;

export type Included = {
  block: Header;
  succeeded: boolean;
  logs: RpcReceipt['logs'];
  /** The signed bytes, if the proof has them. A receipt does not hold its transaction's hash. */
  transaction: Hex | null;
};

const OP_DEPOSIT = 0x7e;

/** Ethereum's legacy receipts have no type byte, and nor have Arbitrum's from before Nitro. */
const UNTYPED = [0, 0x78];

export function encodeReceipt(receipt: RpcReceipt): Hex {
  const { status, cumulativeGasUsed, logsBloom, logs, depositNonce, depositReceiptVersion } =
    receipt;
  const type = Number(receipt.type ?? 0);

  // Before Canyon, an OP node reported a deposit's nonce but did not hash it.
  const deposit =
    type === OP_DEPOSIT && depositNonce && depositReceiptVersion
      ? [depositNonce, depositReceiptVersion]
      : [];
  const body = toRlp([
    shortest(status),
    shortest(cumulativeGasUsed),
    logsBloom,
    logs.map(({ address, topics, data }) => [address, topics, data]),
    ...deposit.map(shortest),
  ]);
  return UNTYPED.includes(type) ? body : concat([numberToHex(type, { size: 1 }), body]);
}

/** What a proof shows of the transaction `tx`. It throws `InvalidProof` if it does not hold. */
export async function verifyInclusion(tx: string, proof: InclusionProof): Promise<Included> {
  const block = decodeHeader(proof.header);
  const key = keyOfIndex(proof.index);

  const receipt = await lookUp(block.receiptsRoot, key, proof.receiptProof, 'receipt');
  if (!receipt) throw new InvalidProof(`block ${block.number} has no receipt ${proof.index}`);

  const transaction =
    proof.transactionProof &&
    (await lookUp(block.transactionsRoot, key, proof.transactionProof, 'transaction'));
  if (proof.transactionProof && keccak256(transaction ?? '0x') !== tx)
    throw new InvalidProof(`transaction ${proof.index} of block ${block.number} is not ${tx}`);

  return { block, transaction, ...decodeReceipt(receipt) };
}

const bodySchema = z.tuple([hex, hex, hex, z.array(z.tuple([hex, z.array(hex), hex]))], hex);

function decodeReceipt(encoded: Hex): Pick<Included, 'succeeded' | 'logs'> {
  // An RLP list begins at 0xc0, and a type is below 0x80.
  const body: Hex = Number(encoded.slice(0, 4)) < 0x80 ? `0x${encoded.slice(4)}` : encoded;
  try {
    const [status, , , logs] = bodySchema.parse(fromRlp(body));
    return {
      succeeded: status === '0x01',
      logs: logs.map(([address, topics, data]) => ({ address, topics, data })),
    };
  } catch {
    throw new InvalidProof('the receipt proof ends in no receipt');
  }
}
