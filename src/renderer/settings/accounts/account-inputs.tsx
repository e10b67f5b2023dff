import type { ComponentProps, ReactNode } from 'react';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { SettingInput } from '../setting-input.tsx';

type Props = {
  bind(name: 'name' | 'address'): Omit<ComponentProps<typeof SettingInput>, 'label'>;
  placeholder?: string;
};

/** The first fields for any account whose key is kept outside the home. */
export function AccountInputs({ bind, placeholder = '0x…' }: Props): ReactNode {
  return (
    <>
      <SettingInput label="Name" data-autofocus {...bind('name')} />
      <SettingInput
        label="Address"
        placeholder={placeholder}
        styles={HEX_INPUT}
        {...bind('address')}
      />
    </>
  );
}
