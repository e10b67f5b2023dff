import { expect, test } from 'vitest';
import { BLANK_FORM, withRecipient } from '../../src/renderer/compose/form.ts';
import type { PayeeDetails } from '../../src/shared/payee.ts';

const EXCHANGE = '5KovAGoer61Vvo1Uv7sod2PpdATt74wUm7ezjKsLpKeG';
const WALLET = '9WzDXwBbmkg8ZTbNMqUxvQRAyrZzDsGYdLVL9zYtAWWM';

function payee(name: string, address: string, comment: string | null): PayeeDetails {
  return { name, category: null, addresses: [{ address, chain: 'solana', comment, token: null }] };
}

const BOOK = [
  payee('Alice', EXCHANGE, '1001'),
  payee('Bob', EXCHANGE, '2002'),
  payee('Carol', WALLET, null),
];

test.each([
  ['the picked payee of a shared address', '', '', EXCHANGE, 'Bob', '2002'],
  ['nobody, for a shared address that is pasted', '', '', EXCHANGE, undefined, ''],
  ['nobody, once its payee is replaced', EXCHANGE, '1001', WALLET, 'Carol', ''],
  ['nobody, once the address is edited', EXCHANGE, '1001', 'Car', undefined, ''],
  ['the operator, who typed it first', '', '7731', EXCHANGE, undefined, '7731'],
])("Compose holds the exchange's memo of %s", (_, recipient, comment, typed, picked, expected) => {
  const form = { ...BLANK_FORM, recipient, comment };
  expect({ ...form, ...withRecipient(form, BOOK, typed, picked) }.comment).toBe(expected);
});
