// The parts of a policy that are typed as text.
import { parseAddress } from '../../../shared/address.ts';
import { parseAnyAddress } from '../../../shared/families/addresses.ts';
import { asParsed, orRefuse, quoted } from '../../../shared/parsed.ts';
import type { PolicyInput } from '../../../shared/policy.ts';
import type { Field } from '../../components/form/use-fields.ts';
import { textField } from '../fields.ts';

function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

export function amountField(initial: string): Field<string> {
  return textField(initial, /^\d+(\.\d+)?$/, 'Give an amount, like 2500.50.');
}

export function addressesField(addresses: readonly string[]): Field<string[]> {
  return {
    initial: addresses.join('\n'),
    parse: (text) =>
      asParsed(() =>
        linesOf(text).map((line) => {
          orRefuse(parseAnyAddress(line));
          return line;
        }),
      ),
  };
}

/** Each line is a name, and then an address. */
export function approversField(approvers: Record<string, string>): Field<Record<string, string>> {
  return {
    initial: Object.entries(approvers)
      .map((approver) => approver.join(' '))
      .join('\n'),
    parse(text) {
      const entries = new Map<string, string>();
      for (const line of linesOf(text)) {
        const [, name, address = ''] = /^(.*\S)\s+(\S+)$/.exec(line) ?? [];
        if (!name) return { error: `${quoted(line)} needs a name, and then an address.` };
        if (entries.has(name)) return { error: `${quoted(name)} is there twice.` };

        const parsed = parseAddress(address);
        if ('error' in parsed) return parsed;
        entries.set(name, address);
      }
      return { value: Object.fromEntries(entries) };
    },
  };
}

export function namesField(names: readonly string[]): Field<string[]> {
  return {
    initial: names.join(', '),
    parse: (text) => ({ value: linesOf(text.replaceAll(',', '\n')) }),
  };
}

/** The main process checks what the JSON says. */
export function callsField(calls: PolicyInput['calls']): Field<unknown> {
  return {
    initial: calls ? JSON.stringify(calls, null, 2) : '',
    parse(text) {
      try {
        return { value: text === '' ? undefined : JSON.parse(text) };
      } catch {
        return { error: 'This is not valid JSON.' };
      }
    },
  };
}
