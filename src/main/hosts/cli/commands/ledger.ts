import { RefusedError } from '../../../../shared/errors.ts';
import type { LedgerAccount } from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { Invocation } from '../invocation.ts';
import { DONE, type ExitStatus, REFUSED } from '../terminal.ts';

export async function addLedger(
  { api, terminal }: Invocation,
  name: string,
  { path, speculosPort, tron }: { path?: string; speculosPort?: number; tron?: boolean },
): Promise<ExitStatus> {
  if (tron && speculosPort !== undefined)
    throw new RefusedError("--tron uses the account's own device, so leave out --speculos-port.");

  const list = (path?: string): Promise<LedgerAccount[]> =>
    tron
      ? api.keys.ledgerTronKeys({ name, path })
      : api.keys.ledgerAccounts({ speculosPort, path });

  if (path === undefined) {
    const accounts = await list();
    const lines = accounts.map((each, index) => `${index + 1}  ${each.address}  ${each.path}`);

    if (!terminal.interactive) {
      terminal.result({ accounts }, () => lines);
      terminal.say('There is no terminal to ask at, so nothing was added. Choose with --path.');
      return REFUSED;
    }

    terminal.say(...lines);
    const answer = await terminal.ask(`Which account, from 1 to ${accounts.length}?`);
    const chosen = accounts[Number(answer) - 1];
    if (!chosen) throw new RefusedError(`${quoted(answer)} is not in the list. Nothing was added.`);

    path = chosen.path;
  }

  const [shown] = await list(path);
  terminal.say(`Accept the address on the Ledger, if it shows ${shown?.address}.`);

  const added = await (tron
    ? api.keys.addLedgerTronKey({ name, path })
    : api.keys.addLedger({ name, path, speculosPort }));
  terminal.result(added, () => [`Added ${added.name}: ${added.address}, at ${added.path}.`]);
  return DONE;
}
