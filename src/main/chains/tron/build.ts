// Turns the rails' calls into transactions, and prices them in energy and bandwidth.
import { randomBytes } from 'node:crypto';
import { size } from 'viem';
import { formatMoney, larger, smaller, sum } from '../../../shared/amount.ts';
import { grouped, unique } from '../../../shared/collections.ts';
import { TRX, type TronAddress, tronAddressOf } from '../../../shared/families/tron.ts';
import { batchProblem } from '../../../shared/problem.ts';
import { counted, withCommas } from '../../../shared/words.ts';
import type { TokenMove, TronCall } from '../../journal/model/records.ts';
import type { Built, Unsigned } from '../expiring/driver.ts';
import { readAccount, readEnergy, readPrices, whyCannotSend } from './account.ts';
import { simulateCall, tokenCall } from './contracts.ts';
import type { TronSnapshot } from './snapshot.ts';

/** One call that a rail wants signed. */
export type TronFunding = {
  purpose: 'fund' | 'refund';
  transfer: string;
  call: TronCall;
  payment: TokenMove;
  /**
   * A contract that takes the payment, and so needs an approval first. Such a call cannot be
   * simulated before then, so the rail gives the energy that it needs besides the token's.
   */
  spender: { address: TronAddress; energy: bigint } | null;
  sendBy: number | null;
};

/** A payment of TRX, which calls nothing. */
export type TrxFunding = Pick<TronFunding, 'transfer' | 'payment' | 'sendBy'>;

/** `most` is its energy at worst, and `likely` as simulated. */
type Metered = { unsigned: Unsigned<'tron'>; likely: bigint; most: bigint };

/** What USDT took on mainnet to pay a holder with no balance. Twice what it takes otherwise. */
const NEW_HOLDER_ENERGY = 130_285n;

/** The surcharge on busy contracts can rise by a fifth every six hours. */
const MARGIN_PERCENT = 25n;

/** A USDT transfer, with its 68 bytes of calldata, is charged as 345 bytes. A long call has a few more. */
const BYTES_AROUND_CALLDATA = 283;

/** A payment of TRX with the longest amount: its bytes, its signature, and the 64 charged for a result. */
const TRANSFER_BYTES = 274;

export async function build(
  chain: TronSnapshot,
  account: TronAddress,
  all: readonly (TronFunding | TrxFunding)[],
): Promise<Built<'tron'>> {
  const fundings = all.filter((each) => 'call' in each);
  const prices = await readPrices(chain);
  const metered: Metered[] = [];
  const errors: string[] = [];

  function add(
    call: TronCall,
    likely: bigint,
    worst: bigint,
    rest: Omit<Unsigned<'tron'>, 'body'>,
  ): Unsigned<'tron'> {
    const most = (worst * (100n + MARGIN_PERCENT)) / 100n;
    const unsigned = { ...rest, body: { ...call, feeLimit: most * prices.energy } };
    metered.push({ unsigned, likely, most });
    return unsigned;
  }

  const byToken = grouped(
    fundings,
    ({ payment, spender }) => `${payment.token} ${spender?.address}`,
  );
  for (const alike of byToken) {
    const [
      {
        payment: { token },
        spender,
      },
    ] = alike;
    const newHolder = await energyForNewHolder(chain, account, token);
    let after: Unsigned<'tron'> | undefined;

    if (spender) {
      const total = sum(alike.map(({ payment }) => payment.amount));
      const call = tokenCall('approve', token, spender.address, total);
      const { energy, error } = await simulateCall(chain, account, call);
      if (error)
        errors.push(
          `The approval of ${spender.address} would fail on ${chain.name}, because ${error}.`,
        );

      const deadlines = alike.map(({ sendBy }) => sendBy ?? Infinity);
      const sendBy = Math.max(...deadlines) === Infinity ? null : Math.max(...deadlines);
      after = add(call, energy, larger(energy, newHolder), {
        purpose: 'approve',
        transfers: [],
        payments: [],
        sendBy,
      });
    }

    const energies = await Promise.all(
      alike.map(async ({ call, spender }) =>
        spender ? spender.energy + newHolder : (await simulateCall(chain, account, call)).energy,
      ),
    );
    for (const [index, { purpose, transfer, call, payment, sendBy }] of alike.entries()) {
      const energy = energies[index] ?? 0n;
      // The recipient may empty its balance before this lands. Out of energy, it would pay nothing
      // and still cost its fee.
      const worst = purpose === 'fund' ? larger(energy, newHolder) : energy + newHolder / 2n;
      add(call, energy, worst, {
        purpose,
        transfers: [transfer],
        payments: [payment],
        sendBy,
        ...(after && { after }),
      });
    }
  }

  for (const { transfer, payment, sendBy } of all.filter((each) => !('call' in each))) {
    const body = { to: payment.to, amount: payment.amount, feeLimit: 0n };
    metered.push({
      unsigned: { purpose: 'fund', body, transfers: [transfer], payments: [payment], sendBy },
      likely: 0n,
      most: 0n,
    });
  }

  const unsigned = metered.map((each) => each.unsigned);
  const cannotSend = await whyCannotSend(chain, account);
  return {
    unsigned,
    gas: await costOf(chain, account, metered),
    errors: [
      ...unique([...(cannotSend ? [cannotSend] : errors)]).map((error) =>
        batchProblem('would_revert', error),
      ),
      ...overCap(chain, unsigned).map((error) => batchProblem('fee_over_cap', error)),
    ],
  };
}

function energyForNewHolder(
  chain: TronSnapshot,
  account: TronAddress,
  token: TronAddress,
): Promise<bigint> {
  return chain.once(`new holder ${account} ${token}`, async () => {
    const nobody = tronAddressOf(randomBytes(20).toString('hex'));
    const { energy, error } = await simulateCall(
      chain,
      account,
      tokenCall('transfer', token, nobody, 1n),
    );
    return error === null ? energy : NEW_HOLDER_ENERGY;
  });
}

/** Staked energy is used first, and TRX is burnt for the rest. Bandwidth is counted as all burnt. */
async function costOf(
  chain: TronSnapshot,
  address: TronAddress,
  all: readonly Metered[],
): Promise<Built<'tron'>['gas']> {
  const [prices, staked, account] = await Promise.all([
    readPrices(chain),
    readEnergy(chain, address),
    readAccount(chain, address),
  ]);
  const [likely, most] = [sum(all.map((each) => each.likely)), sum(all.map((each) => each.most))];
  const bytes = sum(
    all.map(({ unsigned: { body } }) =>
      BigInt('to' in body ? TRANSFER_BYTES : BYTES_AROUND_CALLDATA + size(body.data)),
    ),
  );
  const payees = unique(all.flatMap(({ unsigned: { body } }) => ('to' in body ? body.to : [])));
  const accounts = await Promise.all(payees.map((payee) => readAccount(chain, payee)));
  const activated = accounts.filter((each) => each === null).length;

  const burnt = (energy: bigint): bigint => larger(0n, energy - staked) * prices.energy;
  const ofStake = staked > 0n ? `, of which ${withCommas(smaller(staked, likely))} are staked` : '';
  const parts = [
    { name: `Energy: ${withCommas(likely)} units${ofStake}`, amount: burnt(likely) },
    { name: `Bandwidth: ${withCommas(bytes)} bytes`, amount: bytes * prices.byte },
    { name: 'Fee limit beyond that, burnt only if needed', amount: burnt(most) - burnt(likely) },
  ].filter(({ amount }) => most > 0n || amount > 0n);
  if (activated > 0) {
    const name = `Activation of ${counted(activated, 'new account')}`;
    parts.push({ name, amount: BigInt(activated) * prices.activation });
  }

  return {
    chain: chain.name,
    ...TRX,
    amount: sum(parts.map(({ amount }) => amount)),
    parts,
    gas: likely,
    balance: account?.balance ?? 0n,
    signatures: all.length,
  };
}

function overCap({ name, config }: TronSnapshot, all: readonly Unsigned<'tron'>[]): string[] {
  const highest = all.reduce((most, { body }) => larger(most, body.feeLimit), 0n);
  if (highest <= BigInt(config.maxFeeTrx) * 10n ** BigInt(TRX.decimals)) return [];

  return [
    `A transaction on ${name} could burn ${formatMoney({ ...TRX, amount: highest })}, and the most allowed there is ${config.maxFeeTrx} TRX (maxFeeTrx).`,
  ];
}
