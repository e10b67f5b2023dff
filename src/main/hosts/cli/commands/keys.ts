import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { TON_WALLETS, type TonWalletKind } from '../../../../shared/families/ton.ts';
import {
  KEY_FAMILIES,
  type KeyFamily,
  type KeySource,
  type KeyView,
  type NewKey,
} from '../../../../shared/keys.ts';
import type { SignerConfig } from '../../../../shared/signer.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { askSecret } from '../secret.ts';
import { DONE, type ExitStatus, type Terminal } from '../terminal.ts';
import { table } from '../text.ts';
import { addLedger } from './ledger.ts';
import { pairWalletApp } from './tonconnect.ts';

const OTHER_FAMILIES = ['ton', ...KEY_FAMILIES] as const;
const INDEX_HELP = "which of a recovery phrase's accounts to take, from 0";

type KeyOptions = { [F in KeyFamily]?: boolean } & { index?: number; new?: boolean };
type ImportOptions = KeyOptions & { keystore?: string; ton?: TonWalletKind; newEvm?: boolean };
type FireblocksOptions = Record<'address' | 'vault' | 'asset', string> &
  Pick<SignerConfig<'fireblocks'>, 'region'>;
type ReadSecret = (what: string) => Promise<string>;

/** No argument is a secret: a command line shows in the list of processes and the shell's history. */
export function addKeys(program: Command, run: Run): void {
  const keys = program
    .command('keys')
    .description(
      'list the accounts, or add one: a keystore, a Ledger, Fireblocks or a TON wallet app',
    );

  keys
    .command('list')
    .description('list the accounts, with their signers and addresses')
    .action(() => run(listAccounts));

  keys
    .command('create <name>')
    .description('make a key, store it encrypted, and add its account')
    .option('--tron', 'also make a Tron key')
    .option('--solana', 'also make a Solana key')
    .action((name, options) => run((it) => createKey(it, name, options)));

  keys
    .command('import <name>')
    .description('do the same with a private key, which it asks for or reads from standard input')
    .option('--keystore <file>', 'take the key from this keystore file')
    .addOption(
      new Option('--ton <wallet>', 'also take the mnemonic of this kind of TON wallet').choices(
        TON_WALLETS,
      ),
    )
    .option('--tron', 'also take a Tron private key or recovery phrase')
    .option('--solana', 'also take a Solana secret key or recovery phrase')
    .option('--index <n>', INDEX_HELP, Number)
    .addOption(
      new Option('--new-evm', 'make the EVM key, and take only the others').conflicts('keystore'),
    )
    .action((name, options) => run((it) => importKey(it, name, options)));

  keys
    .command('add <name>')
    .description("add a Tron or Solana key to an account's keystore")
    .option('--tron', 'take a Tron private key or recovery phrase')
    .option('--solana', 'take a Solana secret key or recovery phrase')
    .option('--index <n>', INDEX_HELP, Number)
    .addOption(new Option('--new', 'make the key, and ask for none').conflicts('index'))
    .action((name, options) => run((it) => extendKey(it, name, options)));

  keys
    .command('ledger <name>')
    .description("choose one of a Ledger's accounts, confirm it on the device, and add it")
    .option('--path <path>', 'take the account at this derivation path')
    .option('--speculos-port <port>', "use Ledger's emulator on loopback, in place of USB", Number)
    .option('--tron', 'use the Tron app, and add its key to this Ledger account')
    .action((name, options) => run((it) => addLedger(it, name, options)));

  keys
    .command('fireblocks <name>')
    .description('add a vault account in Fireblocks, which signs on EVM chains')
    .requiredOption('--address <address>', "the vault account's address")
    .requiredOption('--vault <id>', "the vault account's number")
    .option('--asset <id>', 'the asset that has that address', 'ETH')
    .option('--region <region>', 'us, eu, eu2 or sandbox', 'us')
    .action((name, options) => run((it) => addFireblocks(it, name, options)));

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
  const shown = OTHER_FAMILIES.filter((family) => accounts.some((account) => account[family]));
  const head = [
    'NAME',
    'SIGNER',
    'ADDRESS',
    ...shown.map((family) => `ON ${family.toUpperCase()}`),
  ];
  const rows = accounts.map((account) => [
    account.name,
    account.signer,
    account.address ?? '',
    ...shown.map((family) => account[family] ?? ''),
  ]);

  terminal.result({ accounts }, () =>
    rows.length > 0
      ? table([head, ...rows])
      : ['No accounts yet. To add one: waybill keys create NAME'],
  );
  return DONE;
}

async function addFireblocks(
  { api, terminal }: Invocation,
  name: string,
  { address, vault, asset, region }: FireblocksOptions,
): Promise<ExitStatus> {
  const signer = { kind: 'fireblocks', vaultAccountId: vault, assetId: asset, region } as const;
  await api.settings.change({ kind: 'add-account', name, address, signer });

  terminal.result({ name, address }, () => [
    `Added ${name}: ${address}. Run \`waybill doctor\` to see that Fireblocks signs with its key.`,
  ]);
  return DONE;
}

async function createKey(
  { api, terminal }: Invocation,
  name: string,
  options: KeyOptions,
): Promise<ExitStatus> {
  const others = await otherKeys({ ...options, new: true }, secretReader(terminal));
  const passphrase = await passphraseFor(terminal, 'new');

  return report(
    terminal,
    await api.keys.add({ name, passphrase, source: { kind: 'new' }, ...others }),
  );
}

async function importKey(
  { api, terminal }: Invocation,
  name: string,
  options: ImportOptions,
): Promise<ExitStatus> {
  const { keystore, ton, newEvm } = options;
  const read = secretReader(terminal);

  const source = await evmSource(keystore, newEvm, read);
  const tonMnemonic = ton && (await read('TON mnemonic'));
  const others = await otherKeys(options, read);
  const passphrase = await passphraseFor(terminal, keystore ? 'existing' : 'new');

  const key = await api.keys.add({
    name,
    passphrase,
    source,
    tonMnemonic,
    tonWallet: ton,
    ...others,
  });
  return report(terminal, key);
}

async function extendKey(
  { api, terminal }: Invocation,
  name: string,
  options: KeyOptions,
): Promise<ExitStatus> {
  if (!options.tron && !options.solana) throw new RefusedError('Give --tron, --solana or both.');

  const others = await otherKeys(options, secretReader(terminal));
  const passphrase = await passphraseFor(terminal, 'existing');

  const key = await api.keys.extend({ name, passphrase, ...others });
  terminal.result(key, () => [
    `The keystore of ${key.name} now holds ${addressesOf(key)}.`,
    `Back up ${key.file} in the home. It is a new file, and no earlier copy holds what was added.`,
  ]);
  return DONE;
}

/** Asks at the terminal, or else takes the next line of standard input. */
function secretReader(terminal: Terminal): ReadSecret {
  let piped: string[] | undefined;

  return async (what) => {
    if (terminal.interactive) return (await askSecret(what)) ?? '';

    piped ??= (await text(process.stdin)).trim().split('\n');
    return piped.shift() ?? '';
  };
}

async function evmSource(
  keystore: string | undefined,
  isNew: boolean | undefined,
  read: ReadSecret,
): Promise<NewKey['source']> {
  if (keystore) return { kind: 'keystore', text: readFile(keystore).text };
  return isNew ? { kind: 'new' } : { kind: 'private-key', text: await read('EVM private key') };
}

async function otherKeys(
  options: KeyOptions,
  read: ReadSecret,
): Promise<{ [F in KeyFamily]?: KeySource }> {
  const families = KEY_FAMILIES.filter((family) => options[family]);
  if (options.index !== undefined && families.length === 0)
    throw new RefusedError('--index needs --tron or --solana.');

  const sources: { [F in KeyFamily]?: KeySource } = {};
  for (const family of families) {
    const what = `${FAMILIES[family].title} key or recovery phrase`;
    sources[family] = options.new
      ? { kind: 'new' }
      : { kind: 'import', text: await read(what), index: options.index ?? 0 };
  }
  return sources;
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
    `Added ${key.name}: ${addressesOf(key)}.`,
    `Back up ${key.file} in the home, and its passphrase. Waybill has no other copy.`,
  ]);
  return DONE;
}

function addressesOf(key: KeyView): string {
  const others = OTHER_FAMILIES.flatMap((family) =>
    key[family] ? `${key[family]} on ${FAMILIES[family].title}` : [],
  );
  return [key.address, ...others].join(', and ');
}
