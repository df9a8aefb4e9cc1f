export { SettingsPage as default } from "@/components/admin/accounts/settings-page";
