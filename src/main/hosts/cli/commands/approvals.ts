import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { type ApprovalRequest, parseRequest } from '../../../../shared/approval.ts';
import { messageOf, RefusedError } from '../../../../shared/errors.ts';
import { jsonFile } from '../../../../shared/parsed.ts';
import { counted, listed } from '../../../../shared/words.ts';
import { writeAtomically } from '../../../disk.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { DONE, type ExitStatus } from '../terminal.ts';

export function addApprovals(program: Command, run: Run): void {
  const approvals = program
    .command('approvals')
    .description("gather approvers' signatures for a plan");

  approvals
    .command('request <batch> <file>')
    .description('write the plan to a new file, for approvers to sign')
    .action((batch, file) => run((it) => requestApproval(it, batch, file)));

  approvals
    .command('sign <file>')
    .description('show a request, and add a signature to it')
    .option('--account <name>', "sign with this account's key")
    .action((file, options) => run((it) => signApproval(it, file, options)));

  approvals
    .command('add <file>')
    .description("check a request's signatures, and keep them")
    .action((file) => run((it) => addApproval(it, file)));
}

async function requestApproval(
  { api, terminal }: Invocation,
  batch: string,
  path: string,
): Promise<ExitStatus> {
  if (existsSync(path)) throw new RefusedError(`${path} is there already. Name a new file.`);

  const request = await api.approvals.request({ batch });
  save(path, request);
  terminal.result(request, () => [
    `Give ${path} to each approver, who runs: waybill approvals sign FILE`,
  ]);
  return DONE;
}

async function signApproval(
  { api, terminal }: Invocation,
  path: string,
  { account }: { account?: string },
): Promise<ExitStatus> {
  const { text } = readFile(path);
  const { batch, authors, network, totals, transfers } = parseRequest(text).message;
  await api.keys.check({ account });
  const { accounts, defaults } = await api.settings.read();
  const signer = account ?? defaults.account ?? accounts[0]?.name;

  terminal.say(
    `Batch ${batch} on ${network}, planned by ${listed(authors)}:`,
    ...transfers.map((each) => `  ${each}`),
    `In all, at most ${listed(totals)}.`,
    `The account "${signer}" signs. To sign with another, give --account.`,
  );
  await terminal.confirm(
    `Approve ${counted(transfers.length, 'transfer')}?`,
    'Nothing was signed.',
  );

  const request = await api.approvals.sign({ text, account });
  save(path, request);
  terminal.result(request, () => [
    `Signed. Give ${path} back to its author, who runs: waybill approvals add FILE`,
  ]);
  return DONE;
}

async function addApproval({ api, terminal }: Invocation, path: string): Promise<ExitStatus> {
  const tally = await api.approvals.add(readFile(path));
  const { batch, required, given, wanted } = tally;

  terminal.result(tally, () => [
    `Batch ${batch} needs ${counted(required, 'approval')}, and has ${given.length}: ${listed(given)}.`,
    given.length >= required
      ? `To send it: waybill publish ${batch}`
      : given.length + wanted.length < required
        ? 'Too few approvers are left, since its author does not count.'
        : `Still to ask: ${listed(wanted)}.`,
  ]);
  return DONE;
}

function save(path: string, request: ApprovalRequest): void {
  try {
    writeAtomically(path, jsonFile(request));
  } catch (error) {
    throw new RefusedError(`${path} cannot be written (${messageOf(error)}).`);
  }
}
