"""A Django site with a quick query at /fast, and a long template at /slow."""
import gc
import os
import tempfile

import django.conf
import django.core.wsgi
import django.db
import django.http
import django.template
import django.urls

storage = tempfile.NamedTemporaryFile()
django.conf.settings.configure(
    SECRET_KEY="bench", ALLOWED_HOSTS=["127.0.0.1"], ROOT_URLCONF=__name__,
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates"}],
    DATABASES={"default": {"NAME": storage.name,
                           "ENGINE": "django.db.backends.sqlite3"}})
application = django.core.wsgi.get_wsgi_application()
page = django.template.Template(
    "{% for price in prices %}<li>{{ price|floatformat:2 }}{% endfor %}")


def fast(request):
    with django.db.connection.cursor() as cursor:
        cursor.execute("values (1), (2), (3)")
        return django.http.JsonResponse({"values": cursor.fetchall()})


def slow(request):
    prices = django.template.Context({"prices": range(3000)})
    return django.http.HttpResponse(page.render(prices))


urlpatterns = [django.urls.path(view.__name__, view) for view in (fast, slow)]
if os.environ.get("FREEZE"):
    gc.freeze()
