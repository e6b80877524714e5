"""Projects, approval and viewers. `test_access.py` walks every route as a viewer."""

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client
from typer.testing import CliRunner

from dfopweb.cli import app, service
from planner import actions
from planner.models import Project, Run, Viewer
from planner.models.accounts import can_write
from tests import factories
from tests.planner.api.conftest import Api, errors
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import fields, selected, text_of

LISTS = ("topologies", "demand-sets", "drawings", "runs", "studies")


@pytest.fixture
def project(member):
    return actions.add_project(member, name="North")


def sizes(api, project):
    return [api.get(f"{kind}/?project={project}").json()["count"] for kind in LISTS]


def test_what_is_built_on_a_topology_joins_its_project(api, copy_of, topology):
    north = api.post("projects/", {"name": "North"}).json()["id"]
    made = api.post("topologies/", factories.RING | {"project": north}).json()
    demands = api.post("demand-sets/", {"topology": made["id"], "kind": "uniform"}).json()["id"]
    api.post("runs/", {"demand_set": demands})
    api.post("runs/", {"demand_set": demands, "project": topology.project_id})
    api.post("studies/", {"demand_sets": [demands]})
    copy_of(made)
    assert topology.project.is_default
    assert (sizes(api, north), sizes(api, topology.project_id)) == (
        [2, 2, 0, 2, 1],
        [1, 0, 0, 1, 0],
    )
    assert api.get("topologies/").json()["count"] == 3
    assert list(errors(api.post("runs/", {"demand_set": demands, "project": 999}))) == ["project"]
    assert list(errors(api.post("projects/", {"name": " "}))) == ["name"]


def test_moving_a_topology_leaves_the_approved_and_other_members_runs(
    api, member, other_member, designed, drawing, study, project
):
    actions.approve(member, designed)
    actions.start_run(other_member, designed.demand_set)
    moved = api.patch(f"topologies/{designed.topology.pk}/", {"project": project.pk}).json()
    assert moved["project"] == project.pk
    assert sizes(api, project.pk) == [1, 1, 1, 2, 1]
    refusal = api.patch(f"runs/{designed.pk}/", {"project": project.pk, "name": "Other"})
    assert "Withdraw the approval" in errors(refusal)["project"]
    assert Run.objects.get(pk=designed.pk).name == designed.name
    assert errors(Api(other_member).patch(f"studies/{study.pk}/", {"project": project.pk}), 403)


def test_a_project_has_one_approved_run_with_who_and_when(api, member, other_member, designed):
    first = Api(other_member).post(f"runs/{designed.pk}/approve/").json()["approval"]
    assert first["by"] == "bob"
    assert api.post(f"runs/{designed.pk}/approve/").json()["approval"] == first
    second = run_on(member, designed.demand_set, {1: PATH})
    api.post(f"runs/{second.pk}/approve/")
    assert api.post(f"runs/{designed.pk}/withdraw/").json()["approval"] is None
    shown = api.get(f"projects/{second.project_id}/").json()
    assert (shown["approved_run"], shown["approved_by"]) == (second.pk, "ada")
    assert [run["id"] for run in api.get("runs/?outcome=approved").json()["results"]] == [second.pk]


def test_only_an_ended_run_with_a_design_is_approved(api, member, queued_run):
    assert "is queued" in errors(api.post(f"runs/{queued_run.pk}/approve/"))[None]
    actions.cancel_run(member, queued_run)
    assert "no design" in errors(api.post(f"runs/{queued_run.pk}/approve/"))[None]


def test_no_deletion_takes_an_approval_with_it(api, signed_in, member, designed, project):
    actions.move(member, designed, project)
    page = signed_in.post(f"/runs/{designed.pk}/approve/", follow=True)
    assert "approved by ada on" in text_of(page)
    topology = f"topologies/{designed.topology.pk}/?with_runs=true"
    for path in (f"runs/{designed.pk}/", topology, f"projects/{project.pk}/"):
        assert "Withdraw the approval" in errors(api.delete(path), 409)[None]
    page = signed_in.post(f"/runs/{designed.pk}/delete/", follow=True)
    assert "Withdraw the approval" in text_of(page)
    signed_in.post(f"/runs/{designed.pk}/withdraw/")
    assert api.delete(f"projects/{project.pk}/").status_code == 204
    assert Run.objects.get().project.is_default


def test_the_default_project_stays(administrator):
    refusal = Api(administrator).delete(f"projects/{Project.objects.default().pk}/")
    assert "default project" in errors(refusal, 409)[None]


def test_the_switcher_is_remembered_until_it_is_lifted(signed_in, member, designed, project):
    assert "No runs in this project yet" in text_of(signed_in.get(f"/runs/?project={project.pk}"))
    assert signed_in.get("/topologies/").url == f"/topologies/?project={project.pk}"
    assert signed_in.get("/runs/?q=ring").context["runs"] == [designed]
    assert selected(signed_in.get("/runs/new/"), "project") == str(project.pk)
    signed_in.post("/runs/new/", fields(designed.demand_set, project=project.pk))
    signed_in.post("/topologies/catalogue/star/")
    assert (project.run_set.count(), project.topology_set.count()) == (1, 1)
    signed_in.get("/runs/?project=")
    assert signed_in.get("/runs/").status_code == 200


def test_a_viewer_looks_after_their_own_password(db, client, administrator):
    client.force_login(administrator)
    link = client.post("/accounts/members/", {"username": "eve", "viewer": "on"}).context["link"]
    eve, secret = Client(), "a long enough phrase"
    assert "eve (viewer)" in text_of(eve.get(link, follow=True))
    eve.post("/accounts/password/", {"new_password1": secret, "new_password2": secret})
    assert eve.post("/accounts/sign-out/").status_code == 302
    assert eve.post("/accounts/sign-in/", {"username": "eve", "password": secret}).url
    assert "You are a viewer" in text_of(eve.post("/projects/new/", {"name": "Mine"}), 403)
    client.post(f"/accounts/members/{Viewer.objects.get().pk}/admit/")
    assert eve.post("/projects/new/", {"name": "Mine"}).status_code == 302


def test_no_migration_backwards_lets_a_viewer_write(member):
    Viewer.objects.create(user=member)
    with pytest.raises(CommandError, match="viewers first"):
        call_command("migrate", "planner", "0001", verbosity=0)
    assert Viewer.objects.exists()


def test_the_command_makes_viewers_and_never_locks_the_team_out(db, monkeypatch):
    monkeypatch.setattr(service, "_prepare", lambda: None)

    def user(*words):
        return CliRunner().invoke(app, ["user", *words]).exit_code

    def roles():
        return [(each.is_staff, can_write(each)) for each in User.objects.order_by("id")]

    assert (user("eve", "--viewer"), user("ada"), user("eve")) == (0, 0, 0)
    assert user("ada", "--viewer") and user("bob", "--viewer", "--admin")
    assert roles() == [(False, False), (True, True)]
    assert (user("eve", "--admin"), user("ada", "--viewer")) == (0, 0)
    assert roles() == [(True, True), (False, False)]
