import type { ComponentProps, ReactNode } from 'react';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { SettingInput } from '../setting-input.tsx';

type Props = { bind(name: 'name' | 'address'): Omit<ComponentProps<typeof SettingInput>, 'label'> };

/** The first fields for any account whose key is kept outside the home. */
export function AccountInputs({ bind }: Props): ReactNode {
  return (
    <>
      <SettingInput label="Name" data-autofocus {...bind('name')} />
      <SettingInput label="Address" placeholder="0x…" styles={HEX_INPUT} {...bind('address')} />
    </>
  );
}
