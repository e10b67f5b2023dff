import type { CaseContent, CaseFiles } from '../../../../shared/case-file.ts';
import { must, unique } from '../../../../shared/collections.ts';
import { orFailure, RefusedError } from '../../../../shared/errors.ts';
import type { Finding } from '../../../../shared/investigation.ts';
import { jsonFile } from '../../../../shared/parsed.ts';
import type { PolymerProof } from '../../../../shared/proofs.ts';
import type { Asset } from '../../../../shared/transfer.ts';
import { counted } from '../../../../shared/words.ts';
import { notesOn } from '../../../journal/queries/notes.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { proveDelivery } from '../../tracking/proofs/prove.ts';
import { refresh } from '../../tracking/refresh.ts';
import { diagnose } from '../diagnose/diagnose.ts';
import { renderPage } from './page.ts';
import { gatherReceipts } from './receipts.ts';
import { seal } from './seal.ts';
import { verifyFile } from './verify.ts';

const DOUBTFUL_REPLY =
  'Our records of your transfer disagree with each other, and we are looking into it. Please do not send it again meanwhile.';

/** If no proof is available now, the file is still made, and says why it has none. */
export async function makeCaseFiles(
  desk: Desk,
  name: string,
  polymer: PolymerProof | null,
): Promise<CaseFiles> {
  const { db } = desk.journal;
  const { id } = await requireTransfer(db, name);
  await refresh(desk, [id]);

  // The proof comes first, since it may change the status.
  const attempt = await orFailure(async () => proveDelivery(desk, await requireTransfer(db, id)));
  const { diagnosis } = must((await diagnose(desk, [id]))[0]);
  const { plan, row, standing } = await requireTransfer(db, id);
  const [proven, lacking] = 'failure' in attempt ? [null, attempt.failure] : [attempt, null];

  const transfer = {
    id,
    reference: row.reference,
    memo: row.memo,
    rail: plan.rail,
    orderId: plan.orderId,
    status: standing.status,
    account: plan.account,
    recipient: plan.recipient,
    from: endOf(plan.from, plan.spend),
    to: endOf(plan.to, plan.amount),
  };
  const timeline = standing.stages.map(({ name, at, chain, block, tx, reason = null }) => ({
    name,
    at,
    chain,
    block,
    tx,
    reason,
  }));
  const receipts = await gatherReceipts(desk, { transfer, timeline }, plan.riders?.item);

  const file = seal({
    format: 'waybill-case',
    version: 3,
    madeAt: desk.now().toISOString(),
    network: desk.config.network,
    transfer,
    diagnosis: {
      ...findingOf(diagnosis),
      where: diagnosis.where,
      also: diagnosis.also.map(findingOf),
      evidence: diagnosis.evidence,
      reply: proven?.conflict ? DOUBTFUL_REPLY : diagnosis.reply,
    },
    timeline,
    notes: await notesOn(db, id),
    proofs: { delivery: proven?.proof ?? null, lacking, polymer, receipts },
  });

  const json = jsonFile(file);
  const [fault] = (await verifyFile(json, {})).faults;
  if (fault)
    throw new RefusedError(`The case file of ${id} would not pass its own check. ${fault}`);

  const included = receipts.filter(({ proof }) => proof).length;
  const tally =
    receipts.length > 0 &&
    `It holds evidence of ${included} of ${counted(receipts.length, 'transaction')}.`;
  const reasons = unique(receipts.map((receipt) => receipt.lacking));
  const remarks = [proven?.summary, proven?.conflict, lacking, tally, ...reasons].filter(
    (line) => typeof line === 'string',
  );
  return { name: `case-${id}`, html: renderPage(file), json, remarks };
}

function endOf(
  { chain, chainId, token, address, decimals }: Asset,
  amount: bigint,
): CaseContent['transfer']['to'] {
  return { chain, chainId, token, address, decimals, amount: `${amount}` };
}

function findingOf({ code, summary, next, earliest }: Finding): Omit<Finding, 'step'> {
  return { code, summary, next, earliest };
}
