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
import { addInbox, CODE_OPTION, codeFor } from './inbox.ts';

export function addApprovals(program: Command, run: Run): void {
  const approvals = program
    .command('approvals')
    .description('ask for approvals of a batch, and give them');

  addInbox(approvals, run);

  approvals
    .command('request <batch> <file>')
    .description('write the plan to a new file, for approvers to sign')
    .action((batch, file) => run((it) => requestApproval(it, batch, file)));

  approvals
    .command('sign <file>')
    .description('show a request, and add a signature to it')
    .option('--account <name>', "sign with this account's key")
    .option(...CODE_OPTION)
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
  invocation: Invocation,
  path: string,
  options: { account?: string; code?: string },
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  // On a server, the default account is the team's and not the approver's.
  const own = (await api.me()).isTeam ? await api.approvals.keys() : [];
  const account = options.account ?? own[0]?.account;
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

  const code = await codeFor(invocation, options.code);
  const request = await api.approvals.sign({ text, account, code });
  save(path, request);
  terminal.result(request, () => [
    `Signed. Give ${path} back to its author, who runs: waybill approvals add FILE`,
  ]);
  return DONE;
}

async function addApproval({ api, terminal }: Invocation, path: string): Promise<ExitStatus> {
  const tally = await api.approvals.add(readFile(path));
  const { batch, required, given, wanted } = tally;
  const isSubmitted = (await api.batches.get({ batch })).figures.state === 'submitted';

  terminal.result(tally, () => [
    `Batch ${batch} needs ${counted(required, 'approval')}, and has ${given.length}: ${listed(given)}.`,
    given.length >= required
      ? `${isSubmitted ? 'A running desk now sends it. Otherwise' : 'To send it'}: waybill publish ${batch}`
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
