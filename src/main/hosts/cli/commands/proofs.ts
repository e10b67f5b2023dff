import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { messageOf, RefusedError } from '../../../../shared/errors.ts';
import { sectionsOf, VERDICTS } from '../../../../shared/proofs.ts';
import { writeAtomically } from '../../../disk.ts';
import { wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';

type Expected = {
  signer?: string;
  topics?: number;
  polymerChain?: number;
  clientType?: string;
  online?: boolean;
};

type Asked = { polymer?: boolean };

export function addProofs(program: Command, run: Run): void {
  const polymer = ['--polymer', "also request Polymer's proof, which Polymer charges for"] as const;

  program
    .command('proof <id>')
    .description('prove that an Eco transfer was delivered, or never can be')
    .option(...polymer)
    .action((id, options) => run((it) => prove(it, id, options)));

  program
    .command('case <id> [folder]')
    .description("write a transfer's case file, as a page and as JSON; by default, here")
    .option(...polymer)
    .action((id, folder, options) => run((it) => saveCase(it, id, folder, options)));

  program
    .command('verify <file>')
    .description('recheck a case file, or a Polymer proof in hex; needs no home and no network')
    .option('--online', "also ask the home's nodes about each transaction")
    .option('--signer <address>', 'the key that must have signed a Polymer proof')
    .option('--topics <count>', "how many topics a bare proof's event has", wholeNumber(0, 4))
    .option(
      '--polymer-chain <id>',
      "Polymer's chain, for a bare proof (default: 901)",
      wholeNumber(1),
    )
    .option('--client-type <name>', 'the client type of a bare proof (default: proof_api)')
    .action((file, options) => run((it) => verify(it, file, options)));
}

async function prove({ api, terminal }: Invocation, id: string, asked: Asked): Promise<ExitStatus> {
  const proven = await api.proofs.delivery({ id });
  const polymer = asked.polymer ? await api.proofs.polymer({ id }) : null;
  const { proof, summary, conflict } = proven;

  terminal.result({ ...proven, polymer }, () => [
    `${VERDICTS[proof.verdict]}. ${summary}`,
    `Block ${proof.block.number}: ${proof.block.hash}`,
    ...(conflict ? [conflict] : []),
    ...(polymer ? [`Polymer's proof holds, signed by ${polymer.signer}:`, polymer.proof] : []),
  ]);
  return conflict ? NEEDS_ATTENTION : DONE;
}

async function saveCase(
  { api, terminal }: Invocation,
  id: string,
  folder: string | undefined,
  asked: Asked,
): Promise<ExitStatus> {
  const polymer = asked.polymer ? await api.proofs.polymer({ id }) : undefined;
  const { name, remarks, ...texts } = await api.proofs.caseFile({ id, polymer });
  const into = resolve(folder ?? '.');
  const paths = { html: resolve(into, `${name}.html`), json: resolve(into, `${name}.json`) };

  try {
    mkdirSync(into, { recursive: true });
    writeAtomically(paths.html, texts.html);
    writeAtomically(paths.json, texts.json);
  } catch (error) {
    throw new RefusedError(`The case file cannot be written to ${into} (${messageOf(error)}).`);
  }
  terminal.result({ ...paths, remarks }, () => [...remarks, paths.html, paths.json]);
  return DONE;
}

async function verify(
  { api, terminal }: Invocation,
  path: string,
  { polymerChain: chainId, online, ...expected }: Expected,
): Promise<ExitStatus> {
  const input = { text: readFile(path).text, chainId, ...expected };
  const result = await (online ? api.proofs.confirm(input) : api.proofs.verify(input));
  const { proven, needsNode, faults, conflict, blocks, signers } = result;

  terminal.result(result, () => [
    ...faults,
    ...sectionsOf(result).flatMap(([heading, sentences]) => [
      `${heading}:`,
      ...sentences.map((sentence) => `  ${sentence}`),
    ]),
    ...(needsNode && !online
      ? ['The evidence fits the transfer. Add --online to have a node confirm it.']
      : []),
    ...(conflict ? [`The verdict contradicts the file's own timeline. ${conflict}`] : []),
    ...blocks.flatMap(({ chainId, number, hash }) => [
      `This rests on block ${number} of chain ${chainId}. See in any explorer that it is final, and has this hash:`,
      `  ${hash}`,
    ]),
    ...signers.map(
      (signer) => `This rests on the signature of ${signer}. See that it is Polymer's.`,
    ),
  ]);
  return proven && !conflict ? DONE : NEEDS_ATTENTION;
}
