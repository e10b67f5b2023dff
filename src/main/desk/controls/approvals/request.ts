import { type Address, type Hex, recoverTypedDataAddress } from 'viem';
import { formatMoney } from '../../../../shared/amount.ts';
import {
  type ApprovalMessage,
  type ApprovalRequest,
  type ApprovalTally,
  typedDataOf,
} from '../../../../shared/approval.ts';
import { isOverLimit } from '../../../../shared/batch.ts';
import { unique } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Quorum } from '../../../../shared/policy.ts';
import { nativeFeeOf } from '../../../../shared/transfer.ts';
import { listed } from '../../../../shared/words.ts';
import { LOCAL_USER } from '../../../access/local.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Batch } from '../../../journal/model/records.ts';
import { approversOf, authorsOf } from '../../../journal/queries/approvals.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { approvalDigestOf, readAnswers } from '../../../journal/queries/submissions.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import { openSigner } from '../../../signers/open.ts';
import { chooseEvmAccount } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { digestOfPlan } from '../../model/draft.ts';
import { isAuthor, isSameName } from './approvers.ts';
import { type Count, countApprovals, quorumFor, quorumOfBatch } from './quorum.ts';
import { sentenceOn } from './sentence.ts';

export async function requestApproval(desk: Desk, id: string): Promise<ApprovalRequest> {
  return {
    format: 'waybill-approval/1',
    message: (await readPlan(desk, id)).message,
    signatures: [],
  };
}

/** Who has approved what a batch has yet to sign. Null where that needs no approvers. */
export async function readTally(desk: Desk, id: string): Promise<ApprovalTally | null> {
  const { db } = desk.journal;
  const batch = await requireBatch(db, id);
  const quorum = await quorumOfBatch(desk.config, db, batch);
  return quorum && (await countApprovals(desk, db, batch, quorum)).tally;
}

/**
 * The accounts with which the caller may sign a request. A server holds everybody's keys, so there
 * it is those that policies list under the caller's name, and under no other.
 */
export async function ownKeys({
  config,
  principal,
  members,
  journal,
}: Desk): Promise<{ account: string; address: Address }[]> {
  const accounts = Object.entries(config.accounts);
  const keys = accounts.flatMap(([account, { address, signer }]) =>
    address && signer.kind !== 'watch' && signer.kind !== 'safe' ? { account, address } : [],
  );
  if (principal.id === LOCAL_USER.id) return keys;

  const user = (await members(journal.db)).find(({ id }) => id === principal.id);
  const listings = accounts.flatMap(([, { policy }]) =>
    Object.entries(policy?.approvals?.approvers ?? {}),
  );
  return keys.filter(({ address }) => {
    const holders = listings.filter(([, each]) => each === address);
    return user && holders.length > 0 && holders.every(([name]) => isSameName(name, user.name));
  });
}

/** Runs on the approver's desk, whose journal need not have the batch. */
export async function signRequest(
  desk: Desk,
  request: ApprovalRequest,
  account: string | undefined,
): Promise<ApprovalRequest> {
  const { network } = request.message;
  if (network !== desk.config.network)
    throw new RefusedError(
      `The request is for ${network}, and this home serves ${desk.config.network}.`,
    );

  if (desk.principal.id !== LOCAL_USER.id) {
    const own = (await ownKeys(desk)).map((each) => each.account);
    account ??= own[0];
    if (account === undefined || !own.includes(account))
      throw new RefusedError(
        'On a server you can sign only with a key that a policy lists under your name. Sign the file on your own desk.',
      );
  }

  const signer = await openSigner(desk, chooseEvmAccount(desk.config, account));
  const signature = await signer.signTypedData(typedDataOf(request.message));
  return { ...request, signatures: unique([...request.signatures, signature]) };
}

/**
 * Each signature is checked against the plan in the journal, never against the file's description
 * of it.
 */
export async function addApprovals(desk: Desk, request: ApprovalRequest): Promise<ApprovalTally> {
  const { batch, quorum, message } = await readPlan(desk, request.message.batch);
  if (request.message.plan !== message.plan)
    throw new RefusedError(
      `Batch ${batch.id} has changed since this request, which voids its signatures. Ask again.`,
    );
  if (request.signatures.length === 0) throw new RefusedError('Nobody has signed this request.');

  const count = await countApprovals(desk, desk.journal.db, batch, quorum);
  if (count.answers.submission?.state === 'rejected')
    throw new RefusedError(
      `Batch ${batch.id} was rejected. It must be changed or submitted again.`,
    );

  if (count.answers.lastRejection && request.message.totals.at(-1) !== message.totals.at(-1))
    throw new RefusedError(
      `Batch ${batch.id} was rejected since this request, which voids its signatures. Ask again.`,
    );

  const digest = approvalDigestOf(batch.review);
  const known = await approversOf(desk.journal.db, batch.id, digest);
  const events = new Map<Address, JournalEvent>();
  const refusals: string[] = [];

  for (const signature of request.signatures) {
    const found = await recoverApprover(signature, message, count);
    if ('error' in found) {
      refusals.push(found.error);
      continue;
    }

    const approver = found.value;
    if (!known.includes(approver))
      events.set(approver, {
        kind: 'batch_endorsed',
        batch: batch.id,
        digest,
        approver,
        signature,
      });
  }
  // A file goes from desk to desk, and one signature by a wrong account must not spoil the others.
  if (refusals.length === request.signatures.length)
    throw new RefusedError(`${unique(refusals).join(' ')} No signature was added.`);

  await desk.journal.transact(async ({ db, record }) => {
    const { lastRejection } = await readAnswers(db, batch.id);
    if (lastRejection?.rejection.at !== count.answers.lastRejection?.rejection.at)
      throw new RefusedError(`Batch ${batch.id} has just been rejected. No signature was added.`);
    await record([...events.values()]);
  });
  return (await countApprovals(desk, desk.journal.db, batch, quorum)).tally;
}

async function recoverApprover(
  signature: Hex,
  message: ApprovalMessage,
  { approvers, authors }: Count,
): Promise<Parsed<Address>> {
  const signer = await recoverTypedDataAddress({ ...typedDataOf(message), signature }).catch(
    () => null,
  );
  const approver = approvers.find(({ key }) => key === signer);

  if (!approver?.key) {
    const keyholders = approvers.flatMap(({ name, key }) => (key ? `${name} (${key})` : []));
    const wanted = listed(keyholders) || 'users, who approve on a screen';
    return {
      error: `A signature is not from an approver, or the file was edited before it was signed. The approvers are ${wanted}.`,
    };
  }
  return isAuthor(approver, authors)
    ? { error: `${approver.name} planned this batch, and so cannot approve it.` }
    : { value: approver.key };
}

async function readPlan(
  { config, journal: { db } }: Desk,
  id: string,
): Promise<{ batch: Batch; quorum: Quorum; message: ApprovalMessage }> {
  const batch = await requireBatch(db, id);
  const drafts = await transfersOfBatch(db, id, 'planned');
  const { digest, outflows, gas, errors } = batch.review;

  if (drafts.length === 0) throw new RefusedError(`Batch ${id} has nothing left to sign.`);
  if (digest !== digestOfPlan(drafts))
    throw new RefusedError(
      `Batch ${id} has changed since its review. ${errors[0]?.message ?? ''}`.trim(),
    );

  const quorum = quorumFor(config, batch.review, drafts);
  if (!quorum) throw new RefusedError(`Batch ${id} needs no approvers.`);

  const tolls = gas.flatMap((cost) =>
    cost.tolls?.length ? { ...cost, amount: nativeFeeOf({ toll: cost.tolls }) } : [],
  );
  const totals = [...outflows, ...tolls].map((each) => `${formatMoney(each)} on ${each.chain}`);
  if (isOverLimit(batch.review)) totals.push(`${totals.pop()}, which is over the daily limit`);

  // It is signed with the rest, so a file from before the rejection cannot be added again.
  const { rejection } = (await readAnswers(db, id)).lastRejection ?? {};
  if (rejection)
    totals.push(
      `${totals.pop()}, asked again after ${rejection.by}'s rejection at ${rejection.at}`,
    );

  const message: ApprovalMessage = {
    network: config.network,
    batch: id,
    authors: (await authorsOf(db, id)).names,
    plan: `0x${approvalDigestOf(batch.review)}`,
    totals,
    transfers: drafts.map(sentenceOn),
  };
  return { batch, quorum, message };
}
