// No node serves a proof of a receipt, so the block's two tries are built again here.
import pLimit from 'p-limit';
import {
  formatTransaction,
  type Hex,
  isHex,
  keccak256,
  numberToHex,
  type RpcTransaction,
  type Signature,
  serializeTransaction,
  type TransactionSerializable,
} from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { InclusionProof } from '../../../../shared/proofs.ts';
import { unlessRefused } from '../node.ts';
import type { ProofNode } from './agreement.ts';
import { decodeHeader, encodeHeader } from './header.ts';
import { encodeReceipt, rpcReceiptSchema } from './receipt.ts';
import { proveItem } from './trie.ts';

const REQUESTS_AT_ONCE = 4;

/** Proves that a transaction and its receipt are in a block. It throws if the node cannot show it. */
export async function proveInclusion(
  node: ProofNode,
  tx: Hex,
  number: number,
): Promise<InclusionProof> {
  const lacking = (what: string): UnavailableError =>
    new UnavailableError(`In block ${number} from the node of ${node.name}, ${what}.`);

  const block = await node.rpc({
    method: 'eth_getBlockByNumber',
    params: [numberToHex(number), true],
  });
  const transactions = (block?.transactions ?? []) as RpcTransaction[];
  const index = transactions.findIndex(({ hash }) => hash === tx);
  if (!block || index < 0) throw lacking('the transaction is missing');

  const header = encodeHeader(block);
  if (!header) throw lacking("the header is not in Ethereum's format");
  const { receiptsRoot, transactionsRoot } = decodeHeader(header);

  const receipts = z
    .array(rpcReceiptSchema)
    .safeParse(await readReceipts(node, number, transactions)).data;
  const receiptProof =
    receipts && (await proveItem(receiptsRoot, receipts.map(encodeReceipt), index));
  if (!receiptProof) throw lacking("the receipts do not make up the header's root");

  const signed = await readSigned(node, transactions);
  const transactionProof = signed && (await proveItem(transactionsRoot, signed, index));
  return { header, index, receiptProof, transactionProof };
}

async function readReceipts(
  { rpc }: ProofNode,
  number: number,
  transactions: readonly RpcTransaction[],
): Promise<unknown> {
  const all = await unlessRefused(
    rpc({ method: 'eth_getBlockReceipts', params: [numberToHex(number)] }),
  );
  return (
    all ??
    pLimit(REQUESTS_AT_ONCE).map(transactions, ({ hash }) =>
      rpc({ method: 'eth_getTransactionReceipt', params: [hash] }),
    )
  );
}

/** Each transaction's bytes, or null if one is of a chain's own type and the node withholds it. */
async function readSigned(
  { rpc }: ProofNode,
  transactions: readonly RpcTransaction[],
): Promise<Hex[] | null> {
  const all: Hex[] = [];
  for (const transaction of transactions) {
    const request = { method: 'eth_getRawTransactionByHash', params: [transaction.hash] };
    const bytes: unknown = serialized(transaction) ?? (await unlessRefused(rpc(request as never)));
    if (!isHex(bytes)) return null;
    all.push(bytes);
  }
  return all;
}

/** Null for a type that viem cannot write, such as an OP deposit or one of Arbitrum's. */
function serialized(transaction: RpcTransaction): Hex | null {
  try {
    const { input, ...fields } = formatTransaction(transaction);
    const bytes = serializeTransaction(
      { ...fields, data: input } as TransactionSerializable,
      fields as Signature,
    );
    return keccak256(bytes) === transaction.hash ? bytes : null;
  } catch {
    return null;
  }
}
