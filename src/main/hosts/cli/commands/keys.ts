import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { TON_WALLETS, type TonWalletKind } from '../../../../shared/families/ton.ts';
import type { KeyView } from '../../../../shared/keys.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { askSecret } from '../secret.ts';
import { DONE, type ExitStatus, type Terminal } from '../terminal.ts';
import { table } from '../text.ts';
import { addLedger } from './ledger.ts';
import { pairWalletApp } from './tonconnect.ts';

/** No argument is a secret: a command line shows in the list of processes and the shell's history. */
export function addKeys(program: Command, run: Run): void {
  const keys = program
    .command('keys')
    .description('list the accounts, or add one: a keystore, a Ledger or a TON wallet app');

  keys
    .command('list')
    .description('list the accounts, with their signers and addresses')
    .action(() => run(listAccounts));

  keys
    .command('create <name>')
    .description('make a key, store it encrypted, and add its account')
    .action((name) => run((it) => createKey(it, name)));

  keys
    .command('import <name>')
    .description('do the same with a private key, which it asks for or reads from standard input')
    .option('--keystore <file>', 'take the key from this keystore file')
    .addOption(
      new Option('--ton <wallet>', 'also take the mnemonic of this kind of TON wallet').choices(
        TON_WALLETS,
      ),
    )
    .action((name, options) => run((it) => importKey(it, name, options)));

  keys
    .command('ledger <name>')
    .description("choose one of a Ledger's accounts, confirm it on the device, and add it")
    .option('--path <path>', 'take the account at this derivation path')
    .option('--speculos-port <port>', "use Ledger's emulator on loopback, in place of USB", Number)
    .action((name, options) => run((it) => addLedger(it, name, options)));

  keys
    .command('tonconnect <name>')
    .description('pair a TON wallet app by QR code, and add its account or pair it again')
    .option('--bridge <url>', "the wallet app's TON Connect bridge")
    .option('--manifest <url>', 'the manifest from which the app reads who is asking')
    .action((name, options) => run((it) => pairWalletApp(it, { name, ...options })));
}

async function listAccounts({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { accounts: settings } = await api.settings.read();
  const accounts = (await api.network.describe()).accounts.map((account) => ({
    ...account,
    signer: must(settings.find(({ name }) => name === account.name)).signer,
  }));
  const rows = accounts.map(({ name, signer, address, ton }) => [
    name,
    signer,
    address ?? '',
    ton ?? '',
  ]);

  terminal.result({ accounts }, () =>
    rows.length > 0
      ? table([['NAME', 'SIGNER', 'ADDRESS', 'ON TON'], ...rows])
      : ['No accounts yet. To add one: waybill keys create NAME'],
  );
  return DONE;
}

async function createKey({ api, terminal }: Invocation, name: string): Promise<ExitStatus> {
  const passphrase = await passphraseFor(terminal, 'new');
  return report(terminal, await api.keys.add({ name, passphrase, source: { kind: 'new' } }));
}

async function importKey(
  { api, terminal }: Invocation,
  name: string,
  { keystore, ton }: { keystore?: string; ton?: TonWalletKind },
): Promise<ExitStatus> {
  let piped: string[] | undefined;
  async function next(what: string): Promise<string> {
    if (terminal.interactive) return (await askSecret(what)) ?? '';

    piped ??= (await text(process.stdin)).trim().split('\n');
    return piped.shift() ?? '';
  }

  const source = keystore
    ? ({ kind: 'keystore', text: readFile(keystore).text } as const)
    : ({ kind: 'private-key', text: await next('Private key') } as const);
  const tonMnemonic = ton && (await next('TON mnemonic'));
  const passphrase = await passphraseFor(terminal, keystore ? 'existing' : 'new');

  const key = await api.keys.add({ name, passphrase, source, tonMnemonic, tonWallet: ton });
  return report(terminal, key);
}

async function passphraseFor(terminal: Terminal, keystore: 'new' | 'existing'): Promise<string> {
  if (process.env.WAYBILL_PASSPHRASE) return process.env.WAYBILL_PASSPHRASE;
  if (!terminal.interactive) {
    throw new RefusedError('There is no terminal to ask for a passphrase. Set WAYBILL_PASSPHRASE.');
  }

  const passphrase = (await askSecret(`Passphrase of the ${keystore} keystore`)) ?? '';
  if (keystore === 'new' && passphrase !== (await askSecret('The same again'))) {
    throw new RefusedError('The two passphrases differ. Nothing was saved.');
  }
  return passphrase;
}

function report(terminal: Terminal, key: KeyView): ExitStatus {
  terminal.result(key, () => [
    `Added ${key.name}: ${key.address}${key.ton ? `, and ${key.ton} on TON` : ''}.`,
    `Back up ${key.file} in the home, and its passphrase. Waybill has no other copy.`,
  ]);
  return DONE;
}
