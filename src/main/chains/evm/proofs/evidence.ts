import { type Hex, numberToHex, parseTransaction, toEventSelector } from 'viem';
import { NATIVE } from '../../../../shared/actions/script.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { SnapshotOn } from '../../adapter.ts';
import { type Confirmed, type Evidence, NOT_IN_A_BLOCK, type Payment } from '../../evidence.ts';
import { InvalidProof } from '../../invalid-proof.ts';
import { notFinal } from '../../node-errors.ts';
import { TRANSFER_EVENT } from '../erc20.ts';
import { readMined } from '../mined.ts';
import { decodeHeader } from './header.ts';
import { proveInclusion } from './inclusion.ts';
import { type Included, verifyInclusion } from './receipt.ts';

const TRANSFER = toEventSelector(TRANSFER_EVENT);

export const evmEvidence: Evidence<'evm'> = {
  async gather(chain, { tx, block }) {
    // A stage that only a service reported has no block.
    const number = block ?? (await readMined(chain, tx as Hex))?.outcome.block;
    if (number === undefined) throw new UnavailableError(NOT_IN_A_BLOCK);
    return proveInclusion(chain, tx as Hex, number);
  },

  async check(tx, proof, { chainId }) {
    const included = await verifyInclusion(tx, proof);
    const { number, hash } = included.block;
    const place = `block ${number} of chain ${chainId}`;
    const ending = included.succeeded ? 'succeeded' : 'reverted';

    return {
      block: { number, hash },
      payments: included.succeeded ? [...tokensIn(included), ...coinIn(included)] : [],
      condition: null,
      proved: [
        included.transaction
          ? `${tx} is in ${place}, and ${ending}.`
          : `Transaction ${proof.index} of ${place} ${ending}. That its hash is ${tx} is not checked.`,
      ],
      needsNode: [],
      unchecked: [],
    };
  },

  confirm: (chain, _, proof) => confirmBlock(chain, decodeHeader(proof.header)),
};

export async function confirmBlock(
  { name, rpc, final }: SnapshotOn<'evm'>,
  { number, hash }: { number: number; hash: string },
): Promise<Confirmed> {
  const block =
    number <= final.number &&
    (await rpc({ method: 'eth_getBlockByNumber', params: [numberToHex(number), false] }));
  if (!block) throw notFinal(name, `block ${number}`);
  if (block.hash !== hash)
    throw new InvalidProof(`the node of ${name} has another block ${number}, ${block.hash}`);

  const sentence = `Block ${number} of ${name} is final, and has the hash that the file gives.`;
  return { sentence, block: number, payments: null };
}

function tokensIn({ logs }: Included): Payment[] {
  const addressIn = (word: Hex | undefined): string | null =>
    word && /^0x0{24}/.test(word) ? `0x${word.slice(-40)}` : null;

  return logs.flatMap(({ address: token, topics: [event, from, to], data }) =>
    event === TRANSFER && data.length === 66
      ? { token, from: addressIn(from), to: addressIn(to), amount: BigInt(data) }
      : [],
  );
}

/** No log shows the native coin, so only what the transaction itself carries can be seen. */
function coinIn({ transaction }: Included): Payment[] {
  try {
    const { to, value } = transaction ? parseTransaction(transaction) : {};
    return to && value ? [{ token: NATIVE, from: null, to, amount: value }] : [];
  } catch {
    return [];
  }
}
