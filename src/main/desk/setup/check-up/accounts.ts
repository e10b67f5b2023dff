import { formatMoney } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import { addressesOf, requireChain } from '../../../../shared/config.ts';
import type { Check, Verdict } from '../../../../shared/doctor.ts';
import { failed, passed, warning } from '../../../../shared/doctor.ts';
import { KeyLockedError, SignaturePendingError } from '../../../../shared/errors.ts';
import type { AccountBalances } from '../../../../shared/overview.ts';
import { describeTest, isPartial } from '../../../../shared/signer-test.ts';
import { counted } from '../../../../shared/words.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { unknownApprovers } from '../../controls/approvals/names.ts';
import type { Desk } from '../../model/desk.ts';
import { readHoldings } from '../../views/overview/balances.ts';
import { testSigner } from '../accounts/signer-test.ts';
import { check } from './verdicts.ts';

/** One after another, since a terminal or a device can show only one prompt at a time. */
export async function checkSigners(desk: Desk): Promise<Check[]> {
  const checks: Check[] = [];

  for (const [name, account] of Object.entries(desk.config.accounts)) {
    const addresses = addressesOf(account);
    const result = await check(`${name} signer`, {}, async () =>
      account.signer.kind === 'watch' ? passed('It is only watched.') : trySigner(desk, name),
    );
    // An account has an address in each family, and a failure must block them all.
    const concerned = result.state === 'failed' ? addresses : addresses.slice(0, 1);
    checks.push(...concerned.map((address) => ({ ...result, scope: { account: address } })));
  }
  return checks.length > 0
    ? checks
    : [{ subject: 'accounts', scope: {}, ...warning('There is none yet, so nothing can pay.') }];
}

export async function checkApprovers(desk: Desk): Promise<Check[]> {
  const checks: Check[] = [];

  for (const [name, { policy }] of Object.entries(desk.config.accounts)) {
    const unknown = policy?.approvals && (await unknownApprovers(desk, policy.approvals));
    if (unknown) checks.push({ subject: `${name} approvers`, scope: {}, ...warning(unknown) });
  }
  return checks;
}

async function trySigner(desk: Desk, name: string): Promise<Verdict> {
  try {
    const result = await testSigner(desk, name);
    if (isPartial(result)) return warning(describeTest(result));
    return passed('seen' in result ? result.seen : 'It signed a note, and the signature holds.');
  } catch (error) {
    if (error instanceof SignaturePendingError) return warning(error.message);
    if (error instanceof KeyLockedError) return warning('Its key is locked, so it was not tried.');
    throw error;
  }
}

/** Whether each account can pay on each chain: it has gas, and its key controls it. */
export async function checkHoldings(
  desk: Desk,
  views: ChainViews,
  reached: readonly string[],
): Promise<Check[]> {
  const checks = (await readHoldings(desk)).map(async (holding) => {
    const { signer, permits = false } = must(desk.config.accounts[holding.account]);
    if (!reached.includes(holding.chain) || signer.kind === 'watch') return [];

    return [checkGas(holding, permits), ...(await checkControl(desk, views, holding))];
  });
  return (await Promise.all(checks)).flat();
}

/** A lack of gas is reported only on chains where there is something to send. */
function checkGas(holding: AccountBalances, permits: boolean): Check {
  const { account, address, chain } = holding;
  const about = { subject: `${account} gas on ${chain}`, scope: { account: address, chain } };
  // One bad token fails this read, and must not block the chain's other tokens.
  if ('trouble' in holding) return { ...about, ...warning(holding.trouble) };

  const { gas } = holding;
  const has = `It has ${formatMoney(gas)}`;
  if (!gas.low) return { ...about, ...passed(`${has}.`) };

  const verdict = gas.amount === 0n && !permits ? failed : warning;
  const reach = gas.transfers
    ? `enough for about ${counted(gas.transfers, 'transfer')}`
    : 'too little for a transfer';
  return { ...about, ...verdict(`${has}, ${reach}.`) };
}

/** An empty account only gets a warning, since a new Tron account is inactive until it is funded. */
async function checkControl(
  { config }: Desk,
  views: ChainViews,
  holding: AccountBalances,
): Promise<Check[]> {
  const { account, address, chain } = holding;
  const { whyCannotSend } = await adapterOf(requireChain(config, chain).kind);
  if (!whyCannotSend) return [];

  const isEmpty =
    'gas' in holding && [holding.gas, ...holding.tokens].every(({ amount }) => amount === 0n);
  const result = await check(`${account} on ${chain}`, { account: address, chain }, async () => {
    const reason = await whyCannotSend(await views.any({ chain }), address);
    if (reason === null) return passed('Its own key can send from it.');
    return (isEmpty ? warning : failed)(reason);
  });
  return [result];
}
