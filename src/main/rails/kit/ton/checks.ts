import type { Family } from '../../../../shared/families/family.ts';
import { NATIVE_TON, type TonAddress } from '../../../../shared/families/ton-address.ts';
import {
  type Asset,
  type BalanceChange,
  type Request,
  tokenAmountsOf,
} from '../../../../shared/transfer.ts';
import { readState, type TonSnapshot, tryGet } from '../../../chains/ton/snapshot.ts';
import { balanceOn } from '../../../chains/ton/tokens.ts';
import type { Checked } from '../rail.ts';

const NOTE = "TON's side is checked against its accounts' state, and not run.";

type Movement = { asset: Pick<Asset<'ton'>, 'address'>; amount: bigint; item?: bigint };

/** Token balances are not checked here, but for the batch as a whole. */
export async function checkDeparture(
  chain: TonSnapshot,
  request: Request<'ton', Family>,
): Promise<Checked> {
  const tokenAmounts = tokenAmountsOf(request);
  const changes = await Promise.all(
    tokenAmounts.map(({ from, amount, item }) =>
      changeOf(chain, request.account, { asset: from, amount: -amount, item }),
    ),
  );

  const lacking = tokenAmounts.find(
    ({ item }, index) => item !== undefined && changes[index]?.before === 0n,
  );
  const error = lacking
    ? `The account does not own item ${lacking.item} of ${lacking.from.token}.`
    : null;
  return { changes, error, note: NOTE };
}

export async function checkArrival(
  chain: TonSnapshot,
  recipient: TonAddress,
  movements: readonly Movement[],
): Promise<Checked> {
  const [error, ...changes] = await Promise.all([
    errorIn(chain, recipient),
    ...movements.map((movement) => changeOf(chain, recipient, movement)),
  ]);
  return { changes, error, note: NOTE };
}

async function errorIn(chain: TonSnapshot, recipient: TonAddress): Promise<string | null> {
  const { state } = await readState(chain, recipient);
  if (state === 'frozen')
    return `${recipient} is frozen on ${chain.name}, and can use nothing that it is sent.`;

  // Explorers show this address beside its owner's, and it is often copied by mistake.
  const isJettonWallet =
    state === 'active' && (await tryGet(chain, recipient, 'get_wallet_data')) !== null;
  return isJettonWallet
    ? `${recipient} is a jetton's wallet, where the money would be lost. Give its owner's address.`
    : null;
}

async function changeOf(
  chain: TonSnapshot,
  holder: TonAddress,
  { asset, amount: delta, item }: Movement,
): Promise<BalanceChange> {
  // A token from TAC has no master here until some of it has crossed.
  const exists =
    asset.address === NATIVE_TON || (await readState(chain, asset.address)).state === 'active';
  const before = exists ? await balanceOn(chain, { asset, item }, holder) : 0n;

  return { chain: chain.name, holder, token: asset.address, delta, before, after: before + delta };
}
