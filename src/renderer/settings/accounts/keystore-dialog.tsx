import { Group, NativeSelect, SegmentedControl, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { RefusedError } from '../../../shared/errors.ts';
import { TON_WALLETS, type TonWalletKind } from '../../../shared/families/ton.ts';
import { LARGEST_KEYSTORE, type NewKey } from '../../../shared/keys.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ChooseFile } from '../../batches/choose-file.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { type Field, useFields } from '../../components/form/use-fields.ts';
import { passphraseField } from '../../components/keys/passphrase-field.ts';
import { Notice } from '../../components/notice.tsx';
import { optional, textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { NAME_FIELD } from './account-fields.ts';

type Source = NewKey['source']['kind'];

type Values = Record<'name' | 'privateKey' | 'passphrase' | 'again', string> & {
  mnemonic: string | null;
  tonWallet: TonWalletKind;
};

const SOURCES: { value: Source; label: string }[] = [
  { value: 'new', label: 'A new key' },
  { value: 'private-key', label: 'A private key' },
  { value: 'keystore', label: 'A keystore file' },
];

const UNUSED = passphraseField(0);
const PRIVATE_KEY = textField('', /^(0x)?[0-9a-f]{64}$/i, 'A private key has 64 hex digits.');
const MNEMONIC = optional(textField('', /^\S+(\s+\S+){23}$/, 'A TON mnemonic has 24 words.'));

const AGAIN: Field<string> = {
  ...UNUSED,
  parse: (text, textOf) =>
    text === textOf?.('passphrase') ? { value: text } : { error: 'The two passphrases differ.' },
};

const WALLET: Field<TonWalletKind> = {
  initial: 'v5r1',
  parse: (text) => ({ value: TON_WALLETS.find((kind) => kind === text) ?? 'v5r1' }),
};

export function KeystoreDialog({ onClose }: { onClose(): void }): ReactNode {
  const api = useApi();
  const [kind, setKind] = useState<Source>('new');
  const [file, setFile] = useState<File | null>(null);
  const fromFile = kind === 'keystore';

  const fields = useFields<Values>({
    name: NAME_FIELD,
    privateKey: kind === 'private-key' ? PRIVATE_KEY : UNUSED,
    // A file keeps the passphrase that it has, however short.
    passphrase: passphraseField(fromFile ? 0 : 8),
    again: fromFile ? UNUSED : AGAIN,
    mnemonic: MNEMONIC,
    tonWallet: WALLET,
  });

  const add = useAction(async ({ name, privateKey, passphrase, mnemonic, tonWallet }: Values) => {
    const source =
      kind === 'new' ? { kind } : { kind, text: fromFile ? await textOf(file) : privateKey };
    return api.keys.add.call({
      name,
      passphrase,
      source,
      tonMnemonic: mnemonic ?? undefined,
      tonWallet,
    });
  }, onClose);

  return (
    <FormDialog
      title="Add an account with a keystore"
      submit={kind === 'new' ? 'Create the key' : 'Import the key'}
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SegmentedControl aria-label="Start from" data={SOURCES} value={kind} onChange={setKind} />
      <SettingInput label="Name" data-autofocus {...fields.bind('name')} />
      {kind === 'private-key' && (
        <SettingInput type="password" label="Private key" {...fields.bind('privateKey')} />
      )}
      {fromFile && (
        <Group gap="xs" wrap="nowrap">
          <ChooseFile onFile={setFile} accept="" variant="default" flex="none">
            Choose the file
          </ChooseFile>
          <Text c="dimmed" truncate>
            {file?.name ?? 'Encrypted JSON, version 3'}
          </Text>
        </Group>
      )}
      <Group grow align="flex-start" gap="xs">
        <SettingInput
          type="password"
          label={fromFile ? 'Its passphrase' : 'Passphrase'}
          {...fields.bind('passphrase')}
        />
        {!fromFile && (
          <SettingInput type="password" label="Passphrase again" {...fields.bind('again')} />
        )}
      </Group>
      <Group align="flex-start" gap="xs">
        <SettingInput
          type="password"
          label="TON mnemonic"
          placeholder="Optional: 24 words, to pay from TON"
          flex={1}
          {...fields.bind('mnemonic')}
        />
        <NativeSelect label="TON wallet" data={TON_WALLETS} {...fields.bind('tonWallet')} />
      </Group>
      {kind === 'new' && (
        <Notice tone="warn" title="Back up the key file and its passphrase">
          The file goes under keys/ in the home. If either is lost, so is the account’s money.
        </Notice>
      )}
    </FormDialog>
  );
}

function textOf(file: File | null): Promise<string> {
  if (!file) throw new RefusedError('Choose the keystore file.');
  if (file.size > LARGEST_KEYSTORE)
    throw new RefusedError(`${file.name} is too large for a keystore.`);
  return file.text();
}
