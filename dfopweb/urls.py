from django.urls import include, path

from planner.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("accounts/", include("planner.accounts.urls")),
    path("api/", include("planner.api.urls")),
    path("", include("planner.urls")),
]
