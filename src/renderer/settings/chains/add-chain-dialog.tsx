import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { CHAIN_NAME } from '../../../shared/settings.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { FinalityInput, finalityField } from './finality-input.tsx';
import { NODE_URL, NodeUrlInput } from './node-url-input.tsx';

type NewChain = {
  chain: string;
  url: string;
  gasToken: string | undefined;
  finalityBlocks: number | null;
};
type Props = { onAdded(chain: string): void; onClose(): void };

const KINDS = [
  { value: 'evm', label: 'EVM' },
  { value: 'tron', label: 'Tron' },
  { value: 'solana', label: 'Solana' },
] as const;

const EVM_FIELDS = {
  gasToken: textField('ETH', /^.{1,16}$/, 'Give a symbol of up to 16 letters, like ETH.'),
  finalityBlocks: finalityField(null),
};

/** Whatever was typed in them before they were hidden is neither judged nor sent. */
const HIDDEN_FIELDS = {
  gasToken: { initial: '', parse: () => ({ value: undefined }) },
  finalityBlocks: { initial: '', parse: () => ({ value: null }) },
};

type Kind = (typeof KINDS)[number]['value'];

export function AddChainDialog({ onAdded, onClose }: Props): ReactNode {
  const [family, setFamily] = useState<Kind>('evm');
  const fields = useFields<NewChain>({
    chain: textField('', CHAIN_NAME, 'Use lower-case letters, digits and hyphens, like optimism.'),
    url: NODE_URL,
    ...(family === 'evm' ? EVM_FIELDS : HIDDEN_FIELDS),
  });

  const add = useChange(
    (values: NewChain) => ({ kind: 'add-chain', family, ...values }),
    () => {
      if (fields.values) onAdded(fields.values.chain);
      onClose();
    },
  );

  return (
    <FormDialog
      title="Add a chain"
      submit="Add the chain"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SettingInput
        label="Name"
        description="As payout files will name it. Its id is read from the node."
        data-autofocus
        {...fields.bind('chain')}
      />
      <NativeSelect
        label="Kind"
        data={KINDS}
        value={family}
        onChange={({ target }) => setFamily(target.value as Kind)}
      />
      <NodeUrlInput {...fields.bind('url')} />
      {family === 'evm' && (
        <>
          <SettingInput label="Gas token" {...fields.bind('gasToken')} />
          <FinalityInput {...fields.bind('finalityBlocks')} />
        </>
      )}
    </FormDialog>
  );
}
