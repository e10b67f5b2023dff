import type { ReactNode } from 'react';
import { CHAIN_NAME } from '../../../shared/settings.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { FinalityInput, finalityField } from './finality-input.tsx';
import { NODE_URL, NodeUrlInput } from './node-url-input.tsx';

type NewChain = { chain: string; url: string; gasToken: string; finalityBlocks: number | null };
type Props = { onAdded(chain: string): void; onClose(): void };

export function AddChainDialog({ onAdded, onClose }: Props): ReactNode {
  const fields = useFields<NewChain>({
    chain: textField('', CHAIN_NAME, 'Use lower-case letters, digits and hyphens, like optimism.'),
    url: NODE_URL,
    gasToken: textField('ETH', /^.{1,16}$/, 'Give a symbol of up to 16 letters, like ETH.'),
    finalityBlocks: finalityField(null),
  });

  const add = useChange(
    (values: NewChain) => ({ kind: 'add-chain', ...values }),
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
      <NodeUrlInput {...fields.bind('url')} />
      <SettingInput label="Gas token" {...fields.bind('gasToken')} />
      <FinalityInput {...fields.bind('finalityBlocks')} />
    </FormDialog>
  );
}
