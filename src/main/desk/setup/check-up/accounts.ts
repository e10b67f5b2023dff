import { formatMoney } from '../../../../shared/amount.ts';
import { addressesOf } from '../../../../shared/config.ts';
import type { Check, Verdict } from '../../../../shared/doctor.ts';
import { failed, passed, warning } from '../../../../shared/doctor.ts';
import { KeyLockedError } from '../../../../shared/errors.ts';
import { describeTest, isPartial } from '../../../../shared/signer-test.ts';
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

async function trySigner(desk: Desk, name: string): Promise<Verdict> {
  try {
    const result = await testSigner(desk, name);
    if (isPartial(result)) return warning(describeTest(result));
    return passed('seen' in result ? result.seen : 'It signed a note, and the signature holds.');
  } catch (error) {
    if (error instanceof KeyLockedError) return warning('Its key is locked, so it was not tried.');
    throw error;
  }
}

/** A lack of gas is reported only on chains where there is something to send. */
export async function checkGas(desk: Desk, reached: readonly string[]): Promise<Check[]> {
  return (await readHoldings(desk)).flatMap((holding) => {
    const { account, address, chain } = holding;
    const { signer, permits } = desk.config.accounts[account] ?? {};
    if (!reached.includes(chain) || signer?.kind === 'watch') return [];

    const about = { subject: `${account} gas on ${chain}`, scope: { account: address, chain } };
    // One bad token fails this read, and must not block the chain's other tokens.
    if ('trouble' in holding) return { ...about, ...warning(holding.trouble) };

    const { gas } = holding;
    const has = `It has ${formatMoney(gas)}`;
    if (!gas.low) return { ...about, ...passed(`${has}.`) };

    const verdict = gas.amount === 0n && !permits ? failed : warning;
    return { ...about, ...verdict(`${has}, enough for about ${gas.transfers} transfers.`) };
  });
}
