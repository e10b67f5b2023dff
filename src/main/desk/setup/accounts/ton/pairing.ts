import { Address } from '@ton/core';
import { own } from '../../../../../shared/collections.ts';
import type { AccountConfig, Config } from '../../../../../shared/config.ts';
import { chainsOf } from '../../../../../shared/config.ts';
import { RefusedError } from '../../../../../shared/errors.ts';
import type { Pairing, PairingStep } from '../../../../../shared/keys.ts';
import { quoted } from '../../../../../shared/parsed.ts';
import { canonical } from '../../../../chains/ton/snapshot.ts';
import { MESSAGES_PER_SIGNATURE, openWallet } from '../../../../chains/ton/wallets.ts';
import type { Offered } from '../../../../signers/tonconnect/messages.ts';
import type { Desk } from '../../../model/desk.ts';
import { refuseAsAccountName } from '../../../payees/names.ts';
import type { EditConfig } from '../../settings/config-store.ts';
import { refuseIfKnown } from '../../settings/duplicates.ts';

type Wallet = NonNullable<AccountConfig['ton']>;

/** Adds a wallet app's account, or pairs an account with its own wallet again. */
export async function* pairWalletApp(
  desk: Desk,
  editConfig: EditConfig,
  { name, ...given }: Pairing,
  signal: AbortSignal | undefined,
): AsyncGenerator<PairingStep> {
  const { config, walletApps } = desk;
  const account = own(config.accounts, name);
  const before = account?.signer.kind === 'tonconnect' ? account.signer : undefined;
  if (!before) {
    refuseIfKnown(config, name, []);
    await refuseAsAccountName(desk, name);
  }

  const [bridge, manifest] = [given.bridge ?? before?.bridge, given.manifest ?? before?.manifest];
  if (!bridge || !manifest) {
    throw new RefusedError('A new wallet app needs the URL of its bridge, and that of a manifest.');
  }
  if (Object.keys(chainsOf(config, 'ton')).length === 0) {
    throw new RefusedError('Add a TON chain to the configuration first.');
  }

  for await (const step of walletApps.pair({ bridge, manifest }, signal)) {
    if (step.kind === 'link') {
      yield step;
      continue;
    }

    const ton = await walletOf(config, step.offered);
    refuseIfOther(name, account?.ton ?? ton, ton);
    if (!before) refuseIfKnown(config, name, [ton.address]);

    const maxMessages = Math.min(step.offered.maxMessages, MESSAGES_PER_SIGNATURE[ton.wallet]);
    step.keep(Address.parse(ton.address).toRawString());
    await editConfig((settings) => {
      if (!before) refuseIfKnown(settings, name, [ton.address]);
      const signer = { kind: 'tonconnect', bridge, manifest, maxMessages } as const;
      settings.accounts = {
        ...settings.accounts,
        [name]: { ...own(settings.accounts ?? {}, name), ton, signer },
      };
    });
    yield { kind: 'paired', name, ...ton, maxMessages };
  }
}

/**
 * The wallet's kind is not taken from the app: it is the kind for which the key derives that
 * address.
 */
async function walletOf(config: Config, offered: Offered): Promise<Wallet> {
  const ids = Object.values(chainsOf(config, 'ton')).map(({ id }) => id);
  const id = ids.find((each) => `${each}` === offered.network);
  if (id === undefined) {
    throw new RefusedError(
      `The wallet is on the TON network ${quoted(offered.network)}, and the configuration has ${ids.join(', ')}.`,
    );
  }

  const address = canonical(offered.address);
  for (const wallet of ['v5r1', 'v4'] as const) {
    const made = await openWallet(wallet, Buffer.from(offered.publicKey, 'hex'), id);
    if (canonical(made.address) === address) return { address, wallet };
  }
  throw new RefusedError(`${address} is neither the v5r1 nor the v4 wallet of the app's key.`);
}

function refuseIfOther(name: string, wanted: Wallet, found: Wallet): void {
  if (wanted.address === found.address && wanted.wallet === found.wallet) return;

  throw new RefusedError(
    `The app offered the ${found.wallet} wallet ${found.address}, but the configuration gives ` +
      `"${name}" the ${wanted.wallet} wallet ${wanted.address}. Nothing was paired.`,
  );
}
