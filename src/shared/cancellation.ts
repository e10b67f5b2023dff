import { familyByForm } from './families/addresses.ts';
import { FAMILIES, FAMILY_NAMES } from './families/registry.ts';
import { listed } from './words.ts';

/** What cancelling does to signed transfers, which depends on where they are paid from. */
export function effectOfCancelling(signed: readonly { account: string }[]): string {
  const origins = new Set(signed.map(({ account }) => familyByForm(account)));
  const families = FAMILY_NAMES.filter((name) => origins.has(name)).map((name) => FAMILIES[name]);
  const expiring = families.filter(({ hasNonces }) => !hasNonces).map(({ title }) => title);

  const sentences = [
    expiring.length < families.length &&
      'On EVM chains, Waybill sends an empty transaction in place of a signed one, which costs a little gas.',
    expiring.length > 0 &&
      `On ${listed(expiring)}, nothing can replace a signed transaction. Waybill stops sending it, and it ends when it expires.`,
    'A payment that reaches a block first still goes out.',
  ];
  return sentences.filter(Boolean).join(' ');
}
