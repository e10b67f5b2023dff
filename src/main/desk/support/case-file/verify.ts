// Needs the file alone: no home, no journal and no network, unless it is given nodes to ask.
import type { Address, Hex } from 'viem';
import { CASE_VERSIONS, caseFileSchema } from '../../../../shared/case-file.ts';
import { unique } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { conflictOf, polymerTrustSchema, type Verification } from '../../../../shared/proofs.ts';
import { verifyPolymerProof } from '../../../chains/evm/proofs/polymer.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import { RAILS } from '../../../rails/registry.ts';
import { askAboutBlock, checkReceipts, type Nodes } from './check-receipts.ts';
import { dataIn, renderPage } from './page.ts';
import { seal } from './seal.ts';

/** What a Polymer proof must match. A case file supplies all of these except `signer`. */
export type Expected = { signer?: Address; topics?: number; chainId?: number; clientType?: string };

const NOTHING = {
  proven: false,
  needsNode: false,
  faults: [],
  findings: [],
  confirmed: [],
  unchecked: [],
  blocks: [],
  signers: [],
  verdict: null,
  conflict: null,
};

/** Takes a case file, as a page or as JSON, or a bare Polymer proof in hex. */
export async function verifyFile(
  content: string,
  expected: Expected,
  nodes?: Nodes,
): Promise<Verification> {
  // Email and version control can change line endings.
  const text = content.replaceAll('\r\n', '\n').trim();

  try {
    return await (text.startsWith('0x')
      ? verifyBare(text as Hex, expected)
      : verifyCase(text, expected, nodes));
  } catch (error) {
    if (!(error instanceof InvalidProof)) throw error;
    return { ...NOTHING, faults: [`It fails, since ${error.message}.`] };
  }
}

async function verifyCase(
  text: string,
  { signer }: Expected,
  nodes?: Nodes,
): Promise<Verification> {
  const isPage = text.startsWith('<');
  const { data: file, error } = caseFileSchema.safeParse(caseIn(isPage ? dataIn(text) : text));
  if (error) {
    const [issue] = error.issues;
    throw new InvalidProof(
      `its ${issue?.path.join('.') || 'content'} is malformed (${issue?.message})`,
    );
  }

  const { digest, ...content } = file;
  if (seal(content).digest !== digest) throw new InvalidProof('it was edited after it was written');
  if (isPage && renderPage(file).trim() !== text) {
    throw new InvalidProof('the page does not say what the data inside it says');
  }

  const { delivery, polymer, lacking } = file.proofs;
  if (polymer && signer && polymer.signer.toLowerCase() !== signer.toLowerCase()) {
    throw new InvalidProof(`its Polymer proof is by ${polymer.signer}, and not by ${signer}`);
  }
  if (!delivery) {
    if (polymer) throw new InvalidProof(`its Polymer proof has no intent beside it (${lacking})`);
    const { proved, ...receipts } = await checkReceipts(file, nodes);
    const none = `It matches its digest, but holds no proof. ${lacking ?? ''}`;
    const unproven = `No receipt proves its status, "${file.transfer.status}".`;
    const remark =
      receipts.proven || receipts.needsNode ? [] : [proved.length > 0 ? unproven : none];
    const unchecked = [...remark, ...receipts.unchecked];
    const findings = [...remark, ...proved, ...receipts.confirmed, ...receipts.unchecked];
    return { ...NOTHING, ...receipts, unchecked, findings };
  }

  const rail = RAILS.find(({ name, recheck }) => name === file.transfer.rail && recheck);
  if (!rail?.recheck) throw new InvalidProof('it holds a proof, and its rail gives none');

  const { announced, caveats, ...shown } = await rail.recheck(file.transfer, delivery, polymer);
  const receipts = await checkReceipts(file, nodes);
  const answers = nodes
    ? await Promise.all(shown.blocks.map((block) => askAboutBlock(nodes, block)))
    : [];
  const silences = answers.flatMap((answer) => ('failure' in answer ? answer.failure : []));
  const confirmed = unique([
    ...answers.flatMap((answer) => ('sentence' in answer ? answer.sentence : [])),
    ...receipts.confirmed,
  ]);
  const unchecked = unique([...caveats, ...silences, ...receipts.unchecked]);
  const conflict = conflictOf(delivery, { status: file.transfer.status, stages: file.timeline });

  // Without `signer`, a Polymer proof is checked only against a key that the file itself names.
  const proven = shown.verdict !== null || (announced && signer !== undefined);
  return {
    // A true receipt must not vouch for a verdict whose block may be made up.
    proven: silences.length === 0 && (proven || receipts.proven),
    needsNode: silences.length > 0 || (!proven && receipts.needsNode),
    faults: [],
    ...shown,
    findings: [...shown.findings, ...receipts.proved, ...confirmed, ...unchecked],
    confirmed,
    unchecked,
    blocks: [...shown.blocks, ...receipts.blocks],
    conflict,
  };
}

function caseIn(json: string | undefined): unknown {
  let value: { format?: unknown; version?: unknown } | null = null;
  try {
    value = JSON.parse(json ?? '');
  } catch {
    // Refused below.
  }

  if (value?.format !== 'waybill-case') {
    throw new RefusedError('This is neither a case file of Waybill nor a Polymer proof in hex.');
  }
  if (!CASE_VERSIONS.some((version) => version === value.version)) {
    throw new RefusedError('This case file is of a version that this Waybill cannot read.');
  }
  return value;
}

async function verifyBare(proof: Hex, { topics, ...rest }: Expected): Promise<Verification> {
  if (rest.signer === undefined || topics === undefined) {
    throw new RefusedError(
      'A bare Polymer proof needs the signer that you trust (--signer), and how many topics its event has (--topics), which Polymer does not sign.',
    );
  }
  const log = await verifyPolymerProof(proof, polymerTrustSchema.parse(rest), topics);

  const findings = [
    `${log.emitter} logged this in block ${log.block} of chain ${log.chainId}, as log ${log.logIndex} of receipt ${log.receiptIndex}.`,
    ...log.topics.map((topic, index) => `Topic ${index}: ${topic}`),
    `Data: ${log.data}`,
  ];
  return { ...NOTHING, proven: true, findings, signers: [rest.signer] };
}
