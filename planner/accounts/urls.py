from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from planner.accounts import own, team

sign_in = LoginView.as_view(template_name="accounts/sign_in.html", redirect_authenticated_user=True)

urlpatterns = [
    path("", own.account, name="account"),
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-in/<str:secret>/", own.sign_in_link, name="sign-in-link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", own.set_password, name="set-password"),
    path("tokens/", own.create_token, name="create-token"),
    path("tokens/<int:pk>/revoke/", own.revoke_token, name="revoke-token"),
    path("members/", team.member_list, name="members"),
    path("members/<int:pk>/<str:change>/", team.change_member, name="change-member"),
]
