import type { ReactNode } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { TOKEN_SYMBOL } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { familyOn, useNetwork } from '../../api/network.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';

type NewToken = { token: string; address: string };

export function AddTokenDialog({ chain, onClose }: { chain: string; onClose(): void }): ReactNode {
  const family = familyOn(useNetwork(), chain) ?? 'evm';
  const isMint = family === 'solana';
  const fields = useFields<NewToken>({
    token: textField('', TOKEN_SYMBOL, 'Use letters, digits and points, like USDC.e.'),
    address: { initial: '', parse: (text) => FAMILIES[family].parseAddress(text) },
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
        label={isMint ? 'Mint address' : 'Contract address'}
        description={
          isMint
            ? 'Its decimals are read from it. A mint has no symbol, so only those that Waybill knows can take a stablecoin’s.'
            : 'Its symbol is checked against the contract, and its decimals are read from it.'
        }
        styles={HEX_INPUT}
        {...fields.bind('address')}
      />
      <Notice tone="neutral" title="Take the address from the token’s issuer">
        Anybody can give a token any symbol. One with the symbol of a stablecoin on your other
        chains is taken to be worth as much as that.
      </Notice>
    </FormDialog>
  );
}
