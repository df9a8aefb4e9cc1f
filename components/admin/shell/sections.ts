import {
  ChartLine,
  Gauge,
  Globe,
  KeyRound,
  Layers,
  LayoutDashboard,
  LockKeyhole,
  type LucideIcon,
  MessagesSquare,
  ScrollText,
  Settings,
  ShieldAlert,
  Swords,
  UserCog,
  Users,
  Webhook,
  Workflow,
} from "lucide-react";
import type { Scope } from "@/server/core/actor";

export interface Section {
  href: string;
  label: string;
  icon: LucideIcon;
  /** What a role needs in order to open it, beyond `view`. */
  scope?: Scope;
}

export const SECTION_GROUPS: { label?: string; sections: Section[] }[] = [
  {
    sections: [
      { href: "/admin", label: "Overview", icon: LayoutDashboard },
      { href: "/admin/queues", label: "Queues", icon: Layers },
      { href: "/admin/matches", label: "Matches", icon: Swords },
    ],
  },
  {
    label: "Community",
    sections: [
      { href: "/admin/players", label: "Players", icon: Users },
      { href: "/admin/moderation", label: "Moderation", icon: ShieldAlert },
      { href: "/admin/channels", label: "Channels", icon: MessagesSquare },
    ],
  },
  {
    label: "Tuning",
    sections: [
      { href: "/admin/insights", label: "Insights", icon: ChartLine },
      { href: "/admin/metrics", label: "Metrics", icon: Gauge },
      { href: "/admin/decisions", label: "Decisions", icon: Workflow },
    ],
  },
  {
    label: "Administration",
    sections: [
      { href: "/admin/staff", label: "Staff", icon: UserCog, scope: "admin" },
      { href: "/admin/keys", label: "API keys", icon: KeyRound, scope: "admin" },
      { href: "/admin/grants", label: "Grants", icon: LockKeyhole, scope: "admin" },
      { href: "/admin/webhooks", label: "Webhooks", icon: Webhook, scope: "admin" },
      { href: "/admin/regions", label: "Regions", icon: Globe },
      { href: "/admin/settings", label: "Settings", icon: Settings, scope: "admin" },
      { href: "/admin/audit", label: "Audit log", icon: ScrollText },
    ],
  },
];

export function sectionAt(pathname: string): Section | undefined {
  const root = pathname.split("/").slice(0, 3).join("/");
  return SECTION_GROUPS.flatMap(({ sections }) => sections).find(({ href }) => href === root);
}
