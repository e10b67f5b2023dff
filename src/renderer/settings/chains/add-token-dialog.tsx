import type { ReactNode } from 'react';
import type { Address } from 'viem';
import { parseAddress } from '../../../shared/address.ts';
import { TOKEN_SYMBOL } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';

type NewToken = { token: string; address: Address };

export function AddTokenDialog({ chain, onClose }: { chain: string; onClose(): void }): ReactNode {
  const fields = useFields<NewToken>({
    token: textField('', TOKEN_SYMBOL, 'Use letters, digits and points, like USDC.e.'),
    address: { initial: '', parse: parseAddress },
  });
  const add = useChange((values: NewToken) => ({ kind: 'add-token', chain, ...values }), onClose);

  return (
    <FormDialog
      title={`Add a token on ${properName(chain)}`}
      submit="Add the token"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SettingInput label="Symbol" data-autofocus {...fields.bind('token')} />
      <SettingInput
        label="Contract address"
        placeholder="0x…"
        description="Its symbol is checked against the contract, and its decimals are read from it."
        styles={HEX_INPUT}
        {...fields.bind('address')}
      />
      <Notice tone="neutral" title="Take the address from the token’s issuer">
        Anybody can give a contract any symbol. One with the symbol of a stablecoin on your other
        chains is taken to be worth as much as that.
      </Notice>
    </FormDialog>
  );
}
