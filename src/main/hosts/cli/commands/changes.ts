import type { Command } from 'commander';
import type { WaitingChange } from '../../../../shared/waiting.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { changeLine } from '../text.ts';

export function addChanges(program: Command, run: Run): void {
  const changes = program.command('changes').description('changes that wait for a second admin');

  changes
    .command('list', { isDefault: true })
    .description('list them, with their old and new values')
    .action(() => run(listChanges));

  changes
    .command('approve <id>')
    .description('make a change that another admin proposed')
    .action((id) => run((it) => approve(it, id)));

  changes
    .command('reject <id>')
    .description('drop a change that another admin proposed')
    .requiredOption('--reason <text>', 'why, for the audit trail')
    .action((id, { reason }) =>
      run(async ({ api, terminal }) => {
        await api.changes.reject({ id, reason });
        terminal.result({ rejected: id }, () => [`${id} is rejected.`]);
        return DONE;
      }),
    );

  changes
    .command('withdraw <id>')
    .description('drop a change that you proposed')
    .action((id) =>
      run(async ({ api, terminal }) => {
        await api.changes.withdraw({ id });
        terminal.result({ withdrawn: id }, () => [`${id} is withdrawn.`]);
        return DONE;
      }),
    );
}

function linesOf(change: WaitingChange): string[] {
  const { id, at, proposer, title, reasons, changes, voided } = change;
  return [
    `${id}  ${title}, by ${proposer} at ${at}`,
    ...(voided ? [`Void: ${voided}`] : reasons).map((each) => `  ${each}`),
    ...changes.map(changeLine),
  ];
}

async function listChanges({ api, terminal }: Invocation): Promise<ExitStatus> {
  const changes = await api.changes.list();
  terminal.result({ changes }, () =>
    changes.length > 0 ? changes.flatMap(linesOf) : ['No change waits.'],
  );
  return DONE;
}

async function approve({ api, terminal }: Invocation, id: string): Promise<ExitStatus> {
  const shown = (await api.changes.list()).find((each) => each.id === id);
  if (shown && !shown.voided && !shown.isOwn) {
    terminal.say(...linesOf(shown));
    await terminal.confirm('Approve this change?', 'Nothing was changed.');
  }

  const approved = await api.changes.approve({ id });
  const secret = approved.invitation ?? approved.token;
  terminal.result(approved, () => [
    `Done: ${approved.title}.`,
    ...(secret ? ['Give this to its user alone. It cannot be shown again.', secret] : []),
  ]);
  return DONE;
}
