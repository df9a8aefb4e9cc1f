export { GrantsPage as default } from "@/components/admin/channels/grants/grants-page";
