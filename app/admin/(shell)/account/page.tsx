export { AccountPage as default } from "@/components/admin/accounts/account-page";
