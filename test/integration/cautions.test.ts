import {
  type Address,
  checksumAddress,
  encodeFunctionData,
  parseAbi,
  toFunctionSelector,
} from 'viem';
import { expect, test } from 'vitest';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import type { PlanResult } from '../../src/shared/views.ts';
import { deskForEachTest } from '../support/desk.ts';
import { type FileRow, row, rows } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { rpcError } from '../support/proxy.ts';

const desk = deskForEachTest();

const linesWith = ({ warnings }: PlanResult, wanted: string) =>
  warnings.filter(({ code }) => code === wanted).map(({ line }) => line);

const messageOf = ({ warnings }: PlanResult, wanted: string) =>
  warnings.find(({ code }) => code === wanted)?.message;

function lookAlikeOf(address: Address): Address {
  const digits = `${address.slice(0, 6)}${newAddress().slice(6, -4)}${address.slice(-4)}`;
  return checksumAddress(digits.toLowerCase() as Address);
}

test('a recipient is new until it has been paid, and is called by its name', async () => {
  const [paid, onlyPlanned, named] = [row({ chain: 'base' }), row(), row()];
  await desk.pay([paid]);
  await desk.plan([onlyPlanned]);
  await desk.api.contacts.save({ address: named.recipient, name: 'Auditor' });

  const planned = await desk.plan(
    [paid, onlyPlanned, named].map((each) => ({ ...each, amount: '700' })),
  );
  expect(linesWith(planned, 'new_recipient')).toEqual([3, 4]);
  expect(planned.warnings.at(-1)!.message).toContain('(Auditor)');
});

test('an address with the ends of one that is paid, named, ours or in the file is pointed out', async () => {
  const [paid, named, sibling] = [row({ chain: 'base' }), newAddress(), newAddress()];
  await desk.pay([paid]);
  await desk.api.contacts.save({ address: named, name: 'Auditor' });

  const fakes = [paid.recipient, named, desk.account, sibling].map(lookAlikeOf);
  const planned = await desk.plan(
    [...fakes, sibling, named, paid.recipient, newAddress()].map((recipient) =>
      row({ recipient, amount: '700' }),
    ),
  );

  expect(planned.errors).toEqual([]);
  expect(linesWith(planned, 'look_alike')).toEqual([2, 3, 4, 5, 6]);
  expect(messageOf(planned, 'look_alike')).toContain(`${paid.recipient} (paid before)`);
});

test('paying a look-alike once does not clear it, and naming it does, after a warning', async () => {
  const real = row({ chain: 'base' });
  const fake = row({ chain: 'base', recipient: lookAlikeOf(real.recipient) });
  await desk.pay([real, fake]);

  expect(linesWith(await desk.plan([{ ...fake, amount: '5' }]), 'look_alike')).toEqual([2]);
  expect(await desk.api.contacts.check({ address: fake.recipient })).toContain(real.recipient);

  await desk.api.contacts.save({ address: fake.recipient, name: 'Confirmed by phone' });
  expect(linesWith(await desk.plan([{ ...fake, amount: '6' }]), 'look_alike')).toEqual([]);
});

test('one invoice under two numbers is pointed out, in a file and across files', async () => {
  const first = row({ chain: 'base', reference: 'INV-1' });
  await desk.pay([first]);

  const other = row({ reference: 'INV-3' });
  const planned = await desk.plan([
    { ...first, reference: 'INV-2', chain: 'arbitrum' },
    other,
    { ...other, reference: 'INV-4' },
    { ...first, reference: 'INV-5', amount: '100.01' },
  ]);
  expect(linesWith(planned, 'recent_payment')).toEqual([2]);
  expect(messageOf(planned, 'recent_payment')).toContain('"INV-1"');
  expect(linesWith(planned, 'repeat')).toEqual([4]);

  const batch = planned.batch!.id;
  expect((await desk.api.batches.replan({ batch })).warnings).toEqual(planned.warnings);

  desk.configure((config) => Object.assign(config, { repeats: { days: 0 } }));
  expect(linesWith(await desk.api.batches.replan({ batch }), 'recent_payment')).toEqual([]);
});

test('a draft that gives way to its corrected file is no recent payment', async () => {
  const kept = row({ reference: 'INV-1' });
  await desk.plan([kept]);

  expect(linesWith(await desk.plan([kept, row()]), 'recent_payment')).toEqual([]);
});

test.each(['with', 'without'])(
  'tokens, and contracts that are missing on the destination, are found %s state overrides',
  async (overrides) => {
    const [safe, everywhere, delegating] = [newAddress(), newAddress(), newAddress()];
    const elsewhere = newAddress();
    const place = (chain: PracticeChain, address: Address, bytecode: `0x${string}`) =>
      desk.practice.client(chain).setCode({ address, bytecode });
    await place('base', safe, '0x00');
    await place('ethereum', elsewhere, '0x00');
    await place('base', everywhere, '0x00');
    await place('arbitrum', everywhere, '0x00');
    await place('base', delegating, `0xef0100${safe.slice(2)}`);

    const dai = desk.practice.config.chains.ethereum!.tokens.DAI!.address;
    desk.configure(({ chains }) => delete chains.ethereum.tokens.DAI);
    if (overrides === 'without') {
      await desk.proxyNode('base', (request, forward) =>
        request.method === 'eth_call' && request.params[2]
          ? rpcError(request, 'too many arguments')
          : forward(),
      );
    }

    const planned = await desk.plan([
      ...[safe, everywhere, delegating].map((recipient) => row({ recipient })),
      row({ recipient: safe, chain: 'base', amount: '7' }),
      row({ recipient: dai, chain: 'ethereum' }),
      row({ recipient: elsewhere, chain: 'base' }),
    ]);
    expect(linesWith(planned, 'no_code')).toEqual([2, 7]);
    expect(linesWith(planned, 'token_recipient')).toEqual([6]);
  },
);

test('an address that Tether has frozen is not paid, even when that happens after approval', async () => {
  const [frozen, other] = rows(2, { token: 'USDT', chain: 'ethereum' }) as [FileRow, FileRow];
  const approved = await desk.approve(await desk.plan([frozen]));

  const abi = parseAbi(['function addBlackList(address)']);
  await desk.practice.sendAs('ethereum', 'issuer', {
    to: desk.practice.token('ethereum', 'USDT'),
    data: encodeFunctionData({ abi, args: [frozen.recipient] }),
  });
  const [held] = await desk.poll(approved);
  expect(await desk.received([frozen])).toEqual([0n]);
  expect(await desk.api.batches.get({ batch: held!.batch })).toMatchObject({
    approval: 'draft',
    review: { errors: [{ code: 'frozen_recipient' }] },
  });

  // The same token, with the getter under the name that USDT0 gives it.
  const [old, renamed] = ['isBlackListed', 'isBlocked'].map((name) =>
    toFunctionSelector(`${name}(address)`).slice(2),
  ) as [string, string];
  await desk.proxyNode('ethereum', (request, forward) => {
    const swap = (selector: string) => (selector === old ? renamed : old);
    if (request.method === 'eth_call')
      request.params[0].data = request.params[0].data.replace(
        RegExp(`${old}|${renamed}`, 'g'),
        swap,
      );
    return forward(request);
  });
  const { errors } = await desk.plan([other, { ...frozen, amount: '5' }]);
  expect(errors).toMatchObject([{ line: 3, code: 'frozen_recipient' }]);
});

test('a fee above the set share is pointed out, and one at it is not', async () => {
  expect(linesWith(await desk.plan([row()], { rewardBps: 30 }), 'high_fee')).toEqual([]);

  const planned = await desk.plan([row()], { rewardBps: 31 });
  expect(messageOf(planned, 'high_fee')).toBe(
    'The fee of 0.31 USDC is more than 0.3% of 100.00 USDC.',
  );

  const split = await desk.plan([row()], { rewardBps: 31, tranches: 2 });
  expect(linesWith(split, 'high_fee')).toEqual([2]);
  expect(messageOf(split, 'high_fee')).toBe(messageOf(planned, 'high_fee'));
});
