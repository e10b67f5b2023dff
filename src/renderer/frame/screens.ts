import {
  ArrowLeftRight,
  BookOpenCheck,
  BookUser,
  CalendarClock,
  Landmark,
  Layers,
  LayoutDashboard,
  type LucideIcon,
  ScanSearch,
  Settings,
  SquarePen,
  Stamp,
  Undo2,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { type Permission, useMe } from '../api/me.ts';
import { ApprovalsRoutes } from '../approvals/approvals-routes.tsx';
import { useHasInbox } from '../approvals/use-inbox.ts';
import { WaitingCount } from '../approvals/waiting-count.tsx';
import { AutomationScreen } from '../automation/automation-screen.tsx';
import { BatchesRoutes } from '../batches/batches-routes.tsx';
import { BooksScreen } from '../books/books-screen.tsx';
import { ComposeScreen } from '../compose/compose-screen.tsx';
import { InvestigateScreen } from '../investigate/investigate-screen.tsx';
import { OverviewScreen } from '../overview/overview-screen.tsx';
import { PayeesRoutes } from '../payees/payees-routes.tsx';
import { UnconfirmedCount } from '../payees/unconfirmed.tsx';
import { PositionsScreen } from '../positions/positions-screen.tsx';
import { RefundableCount } from '../refunds/refundable-count.tsx';
import { RefundsScreen } from '../refunds/refunds-screen.tsx';
import { paths } from '../routing/paths.ts';
import { SettingsScreen } from '../settings/settings-screen.tsx';
import { ChangesCount } from '../settings/team/changes-count.tsx';
import { TransfersScreen } from '../transfers/transfers-screen.tsx';

export type ScreenEntry = {
  label: string;
  path: string;
  icon: LucideIcon;
  component: ComponentType;
  /** Its heading in the navigation. */
  group?: string;
  /** Shown beside the label, for what needs action on that screen. */
  badge?: ComponentType;
  /** Without it, the screen is of no use, and is not shown. */
  needs?: Permission;
};

/** The navigation and the router both read this list. */
const SCREENS: readonly ScreenEntry[] = [
  { label: 'Overview', path: paths.overview, icon: LayoutDashboard, component: OverviewScreen },
  ...grouped('Pay', [
    {
      label: 'Compose',
      path: paths.compose,
      icon: SquarePen,
      component: ComposeScreen,
      needs: 'plan',
    },
    { label: 'Batches', path: paths.batches, icon: Layers, component: BatchesRoutes },
    {
      label: 'Approvals',
      path: paths.approvals,
      icon: Stamp,
      component: ApprovalsRoutes,
      badge: WaitingCount,
    },
    {
      label: 'Payees',
      path: paths.payees,
      icon: BookUser,
      component: PayeesRoutes,
      badge: UnconfirmedCount,
    },
  ]),
  ...grouped('Support', [
    { label: 'Transfers', path: paths.transfers, icon: ArrowLeftRight, component: TransfersScreen },
    {
      label: 'Investigate',
      path: paths.investigate,
      icon: ScanSearch,
      component: InvestigateScreen,
      needs: 'investigate',
    },
    {
      label: 'Refunds',
      path: paths.refunds,
      icon: Undo2,
      component: RefundsScreen,
      badge: RefundableCount,
    },
  ]),
  ...grouped('Treasury', [
    {
      label: 'Automation',
      path: paths.automation,
      icon: CalendarClock,
      component: AutomationScreen,
    },
    { label: 'Books', path: paths.books, icon: BookOpenCheck, component: BooksScreen },
    { label: 'Positions', path: paths.positions, icon: Landmark, component: PositionsScreen },
    {
      label: 'Settings',
      path: paths.settings,
      icon: Settings,
      component: SettingsScreen,
      badge: ChangesCount,
    },
  ]),
];

function grouped(group: string, screens: readonly ScreenEntry[]): ScreenEntry[] {
  return screens.map((screen) => ({ ...screen, group }));
}

export function useScreens(): ScreenEntry[] {
  const { permissions } = useMe();
  return SCREENS.filter(({ needs }) => !needs || permissions.includes(needs));
}

/** Those that the navigation offers. The rest are reached by a link or a command. */
export function useListedScreens(): ScreenEntry[] {
  const hasInbox = useHasInbox();
  return useScreens().filter(({ path }) => hasInbox || path !== paths.approvals);
}
