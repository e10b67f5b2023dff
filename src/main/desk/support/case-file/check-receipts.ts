// Rechecks a case file's receipts, and compares what they show with its timeline.
import { type Hex, pad, parseTransaction, toEventSelector } from 'viem';
import { NATIVE } from '../../../../shared/actions/script.ts';
import { sameHex } from '../../../../shared/address.ts';
import { sum } from '../../../../shared/amount.ts';
import type { CaseFile, CaseReceipt } from '../../../../shared/case-file.ts';
import type { Verification } from '../../../../shared/proofs.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import { TRANSFER_EVENT } from '../../../chains/evm/erc20.ts';
import { InvalidProof } from '../../../chains/evm/proofs/invalid-proof.ts';
import { type Included, verifyInclusion } from '../../../chains/evm/proofs/receipt.ts';

type Step = CaseFile['timeline'][number];
type Terms = CaseFile['transfer'];

/** `proven`: a receipt shows the payment that the file's status rests on. */
type Shown = Pick<Verification, 'proven' | 'findings' | 'blocks'>;

/** What a step says of the money. A refund may be less than was spent, since a rail keeps a fee. */
type Claim = { end: Terms['to']; side: 'from' | 'to'; holder: string; least: bigint };

const TRANSFER = toEventSelector(TRANSFER_EVENT);

const UNCHECKED =
  'A receipt shows that tokens moved. It does not show which order they were for, or that nothing else was paid.';

/** Throws `InvalidProof` at the first check that fails. */
export async function checkReceipts({ transfer, timeline, proofs }: CaseFile): Promise<Shown> {
  const shown: Shown = { proven: false, findings: [], blocks: [] };

  for (const receipt of proofs.receipts ?? []) {
    const { chain, chainId, tx, proof, lacking } = receipt;
    if (!proof) {
      shown.findings.push(
        `Not checked: ${tx} on ${chain}. Look it up in an explorer. ${lacking ?? ''}`,
      );
      continue;
    }

    const included = await verifyInclusion(tx, proof);
    const steps = timeline.filter((step) => step.chain === chain && step.tx === tx);
    requireFit(transfer, steps, receipt, included);

    const { number, hash } = included.block;
    const ending = included.succeeded ? 'succeeded' : 'reverted';
    if (!shown.blocks.some((block) => block.hash === hash))
      shown.blocks.push({ chainId, number, hash });
    shown.findings.push(
      included.transaction
        ? `${tx} is in block ${number} of chain ${chainId}, and ${ending}.`
        : `Transaction ${proof.index} of block ${number} of chain ${chainId} ${ending}. That its hash is ${tx} is not checked.`,
    );

    for (const step of steps) {
      const claim = claimOf(transfer, step);
      if (!claim) continue;

      const moved = movedIn(included, claim);
      const isBorneOut = moved > 0n && moved >= claim.least;
      shown.findings.push(sentenceOf(claim, moved, isBorneOut));
      shown.proven ||= isBorneOut && decides(transfer, step);
    }
  }
  if (shown.blocks.length > 0) shown.findings.push(UNCHECKED);
  return shown;
}

function requireFit(
  { from, to }: Terms,
  steps: readonly Step[],
  { chain, chainId, tx }: CaseReceipt,
  { block }: Included,
): void {
  // A stage that only a service reported names no block.
  if (!steps.some((step) => step.block === null || step.block === block.number))
    throw new InvalidProof(`its timeline does not have ${tx} in block ${block.number}`);
  if ([from, to].some((end) => end.chain === chain && end.chainId !== chainId))
    throw new InvalidProof(`it gives ${chain} two ids`);
}

function claimOf({ account, recipient, from, to }: Terms, step: Step): Claim | null {
  if (isArrival(step) && step.chain === to.chain)
    return { end: to, side: 'to', holder: recipient, least: BigInt(to.amount) };
  if (step.name === 'funded' && step.chain === from.chain)
    return { end: from, side: 'from', holder: account, least: BigInt(from.amount) };

  const end = [from, to].find(({ chain }) => chain === step.chain);
  return step.name === 'refunded' && end ? { end, side: 'to', holder: account, least: 0n } : null;
}

function decides({ status }: Terms, step: Step): boolean {
  if (status === 'delivered') return isArrival(step);
  if (status === 'refunded') return step.name === 'refunded';
  return ['in_flight', 'refund_pending', 'refundable'].includes(status) && step.name === 'funded';
}

function movedIn({ succeeded, logs, transaction }: Included, { end, side, holder }: Claim): bigint {
  if (!succeeded || !/^0x[\da-f]{40}$/i.test(holder)) return 0n;
  if (end.address === NATIVE)
    return side === 'to' && transaction ? coinSent(transaction, holder) : 0n;

  const word = pad(holder as Hex);
  const own = logs.filter(
    ({ address, topics, data }) =>
      sameHex(address, end.address) &&
      topics[0] === TRANSFER &&
      data.length === 66 &&
      sameHex(topics[side === 'from' ? 1 : 2] ?? '0x', word),
  );
  return sum(own.map(({ data }) => BigInt(data)));
}

/** No log shows the native coin, so only what the transaction itself carries can be seen. */
function coinSent(transaction: Hex, recipient: string): bigint {
  try {
    const { to, value = 0n } = parseTransaction(transaction);
    return to && sameHex(to, recipient) ? value : 0n;
  } catch {
    return 0n;
  }
}

/** In base units and addresses: a symbol proves nothing. */
function sentenceOf(
  { end, side, holder, least }: Claim,
  moved: bigint,
  isBorneOut: boolean,
): string {
  const money = `${moved} base units of ${end.address}`;
  const fact = side === 'to' ? `It paid ${holder} ${money}.` : `It took ${money} from ${holder}.`;
  if (isBorneOut) return fact;

  const expected = least > 0n ? `the ${least} that the file names` : 'a refund to the sender';
  return `${fact} That does not show ${expected}. Actions, or another token or address, may account for it, and are not checked.`;
}
