// Rechecks the evidence of a case file's transactions, and compares it with the file's own terms.
import type { CaseFile, CaseReceipt } from '../../../../shared/case-file.ts';
import { unique } from '../../../../shared/collections.ts';
import { messageOf, RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import {
  familyOfProof,
  type TransactionProof,
  type Verification,
} from '../../../../shared/proofs.ts';
import type { Confirmed, Payment } from '../../../chains/evidence.ts';
import { confirmBlock } from '../../../chains/evm/proofs/evidence.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { Place } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';
import { type Claim, claimsOn, decides, mismatchOf, movedFor, partiesOn } from './claims.ts';

/** The desk whose nodes are asked. */
export type Nodes = Pick<Desk, 'config' | 'chains'>;

/** `proven`: the payment that the file's status rests on is shown, in a transaction on the chain. */
type Shown = Pick<Verification, 'proven' | 'needsNode' | 'confirmed' | 'unchecked' | 'blocks'> & {
  proved: string[];
};

type Answer = Confirmed | { failure: string };

const UNCHECKED = 'Which order a payment was for, or that nothing else was paid.';

/** Throws `InvalidProof` at the first check that fails. */
export async function checkReceipts(file: CaseFile, nodes: Nodes | undefined): Promise<Shown> {
  const all: Shown[] = [];
  const lacking: string[] = [];

  for (const receipt of file.proofs.receipts ?? []) {
    const { chain, tx, proof } = receipt;
    if (proof) all.push(await checkReceipt(file, receipt, proof, nodes));
    else
      lacking.push(
        `Not checked: ${tx} on ${chain}. Look it up in an explorer. ${receipt.lacking ?? ''}`,
      );
  }

  const joined = (key: 'proved' | 'confirmed' | 'unchecked'): string[] =>
    all.flatMap((shown) => shown[key]);
  const blocks = new Map(all.flatMap(({ blocks }) => blocks).map((block) => [block.hash, block]));
  const proven = all.some((shown) => shown.proven);
  return {
    proven,
    needsNode: !proven && all.some(({ needsNode }) => needsNode),
    proved: joined('proved'),
    confirmed: unique(joined('confirmed')),
    unchecked: unique([...joined('unchecked'), ...lacking, ...(all.length > 0 ? [UNCHECKED] : [])]),
    blocks: [...blocks.values()],
  };
}

async function checkReceipt(
  { transfer, timeline }: CaseFile,
  receipt: CaseReceipt,
  proof: TransactionProof,
  nodes: Nodes | undefined,
): Promise<Shown> {
  const { chain, chainId, tx, shows = [] } = receipt;
  const family = familyOfProof(proof);
  const { check, confirm } = await (await adapterOf(family)).loadEvidence();
  const { block, payments, proved, ...open } = await check(tx, proof, partiesOn(transfer, receipt));

  const steps = timeline.filter((step) => step.chain === chain && step.tx === tx);
  const claims = claimsOn(transfer, steps);

  function requireFit(number: number | null, paid: readonly Payment[], source: string): void {
    // A stage that only a service reported names no block.
    if (!steps.some((step) => number === null || step.block === null || step.block === number))
      throw new InvalidProof(
        `its timeline does not have ${tx}${number ? ` in block ${number}` : ''}`,
      );

    for (const claim of claims.filter(({ kind }) => shows.includes(kind))) {
      const term = mismatchOf(claim, paid);
      if (term) throw new InvalidProof(`${source} does not show the file's ${term}`);
    }
  }

  if ([transfer.from, transfer.to].some((end) => end.chain === chain && end.chainId !== chainId))
    throw new InvalidProof(`it gives ${chain} two ids`);
  requireFit(block?.number ?? null, payments, `transaction ${tx}`);

  const answer =
    nodes &&
    (await askNode(nodes, family, chainId, tx, async (place) =>
      confirm(await nodes.chains.views().any(place), tx, proof),
    ));
  const said = answer && 'sentence' in answer ? answer : null;
  if (said) requireFit(said.block, said.payments ?? payments, `the node's record of ${tx}`);

  const stated = claims.filter(({ isImplied }) => !isImplied);
  const paid = said?.payments ?? payments;
  const isDecided = stated.some((claim) => decides(transfer, claim) && isBorneOut(claim, paid));
  // A forger can give a block a number that no node has reached, so silence is no confirmation.
  const isOnChain = nodes ? said !== null : block !== null;
  const facts = (list: readonly Payment[], proviso: string | null): string[] =>
    stated.filter((claim) => isBorneOut(claim, list)).map((claim) => factOf(claim, list, proviso));

  return {
    proven: isDecided && isOnChain,
    needsNode: isDecided && !isOnChain,
    proved: [...proved, ...facts(payments, open.condition)],
    confirmed: said ? [[said.sentence, ...facts(said.payments ?? [], null)].join(' ')] : [],
    unchecked: [
      ...(answer && 'failure' in answer ? [answer.failure] : []),
      ...(said ? [] : open.needsNode),
      ...open.unchecked,
      ...stated.filter((claim) => !isBorneOut(claim, paid)).map((claim) => gapOf(tx, claim, paid)),
    ],
    blocks: block ? [{ chainId, ...block }] : [],
  };
}

/** Throws `InvalidProof` if a node has another block where a storage proof names this one. */
export function askAboutBlock(
  nodes: Nodes,
  block: Verification['blocks'][number],
): Promise<Answer> {
  return askNode(nodes, 'evm', block.chainId, `block ${block.number}`, async (place) =>
    confirmBlock(await nodes.chains.views()(place), block),
  );
}

/** The chain is found by its id, since the desk that wrote the file may have another name for it. */
async function askNode(
  { config }: Nodes,
  family: Family,
  chainId: number,
  subject: string,
  ask: (place: Place) => Promise<Confirmed>,
): Promise<Answer> {
  const [name] =
    Object.entries(config.chains).find(([, { kind, id }]) => kind === family && id === chainId) ??
    [];
  if (!name)
    return { failure: `No node is configured for ${FAMILIES[family].title} chain ${chainId}.` };

  try {
    return await ask({ chain: name });
  } catch (error) {
    const isSilent = error instanceof UnavailableError || error instanceof RefusedError;
    if (error instanceof InvalidProof || !isSilent) throw error;
    return { failure: `No node confirmed ${subject}. ${messageOf(error)}` };
  }
}

function isBorneOut(claim: Claim, payments: readonly Payment[]): boolean {
  const moved = movedFor(claim, payments);
  return moved > 0n && moved >= (claim.amount ?? 0n);
}

/** In base units and addresses: a symbol proves nothing. */
function factOf(claim: Claim, payments: readonly Payment[], condition: string | null): string {
  const money = `${movedFor(claim, payments)} base units of ${claim.token}`;
  const subject = condition ? `${condition}, it` : 'It';
  return claim.kind === 'funding'
    ? `${subject} took ${money} from ${claim.holder}.`
    : `${subject} paid ${claim.holder} ${money}.`;
}

function gapOf(tx: string, claim: Claim, payments: readonly Payment[]): string {
  const { kind, token, holder, amount } = claim;
  const seen = `${movedFor(claim, payments)} base units of ${token} ${kind === 'funding' ? 'from' : 'to'} ${holder}`;
  const expected = amount === null ? 'a refund to the sender' : `the ${amount} that the file names`;
  return `The evidence of ${tx} has ${seen}. That does not show ${expected}. A contract's own payments, actions, or another token or address may account for it.`;
}
