import { Group, SegmentedControl } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { type KeyFamily, type KeySource, LAST_INDEX } from '../../../shared/keys.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { passphraseField } from '../../components/keys/passphrase-field.ts';
import { Notice } from '../../components/notice.tsx';
import { textField, wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { FamilyChoice } from './family-choice.tsx';

const SOURCES: { value: KeySource['kind']; label: string }[] = [
  { value: 'import', label: 'From a wallet' },
  { value: 'new', label: 'A new key' },
];

const FORMATS: Record<KeyFamily, string> = {
  tron: "64 hex digits, or a phrase, which is read at m/44'/195'/0'/0/index.",
  solana: "Base58 or a list of 64 bytes, or a phrase, which is read at m/44'/501'/index'/0'.",
};

const ANYTHING = passphraseField(0);
const SECRET = textField('', /./, 'Give the key or the recovery phrase.');

type Props = { name: string; first: KeyFamily; onClose(): void };
type Values = { text: string; index: number; passphrase: string };

/** Adds a Tron or Solana key to an account's keystore. */
export function MoreKeysDialog({ name, first, onClose }: Props): ReactNode {
  const api = useApi();
  const [family, setFamily] = useState(first);
  const [kind, setKind] = useState<KeySource['kind']>('import');

  const fields = useFields<Values>({
    text: kind === 'import' ? SECRET : ANYTHING,
    index:
      kind === 'import'
        ? wholeField(0, 0, LAST_INDEX)
        : { initial: '0', parse: () => ({ value: 0 }) },
    passphrase: ANYTHING,
  });
  const add = useAction(({ passphrase, ...secret }: Values) => {
    const source = kind === 'new' ? { kind } : { kind, ...secret };
    return api.keys.extend.call({ name, passphrase, [family]: source });
  }, onClose);

  return (
    <FormDialog
      title={`Add a key to ${name}`}
      submit={kind === 'new' ? 'Create the key' : 'Import the key'}
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <Group grow gap="xs">
        <FamilyChoice value={family} onChange={setFamily} />
        <SegmentedControl aria-label="Start from" data={SOURCES} value={kind} onChange={setKind} />
      </Group>
      {kind === 'import' && (
        <Group align="flex-start" gap="xs">
          <SettingInput
            type="password"
            label="Key or recovery phrase"
            description={FORMATS[family]}
            flex={1}
            data-autofocus
            {...fields.bind('text')}
          />
          <SettingInput label="Index" inputMode="numeric" w={80} {...fields.bind('index')} />
        </Group>
      )}
      <SettingInput
        type="password"
        label="The keystore’s passphrase"
        {...fields.bind('passphrase')}
      />
      <Notice tone="warn" title="Back up the new key file">
        All of the account’s keys go into a new file under keys/ in the home. No earlier backup
        holds this key.
      </Notice>
    </FormDialog>
  );
}
